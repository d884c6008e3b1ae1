import { messages } from '../messages/catalogue.js';
import { io } from '../messages/io.js';
import { warn } from '../report/sinks.js';
import { type Colours, printable } from '../report/terminal.js';
import { groupBy } from '../result/group.js';
import { shorten } from '../result/text.js';
import type { Finding, Range } from './search/finding.js';
import { type Trial, WORKING_TREE } from './search/trial.js';

const CLEAR_LINE = '\r\u001b[2K';

export function shortHash(commit: string): string {
  return commit === WORKING_TREE ? messages.whyWorkingTree() : commit.slice(0, 8);
}

/** One line on a terminal, or a line each in a log. */
export function showProgress(activity: string): void {
  const { isTTY, columns } = io.stderr;
  if (isTTY) io.stderr.write(CLEAR_LINE + shorten(printable(activity), (columns || 80) - 1));
  else warn(activity);
}

export function clearProgress(): void {
  if (io.stderr.isTTY) io.stderr.write(CLEAR_LINE);
}

export function activityOf({ place, files, tests }: Trial, run: number, range?: Range): string {
  if (!place) {
    return tests
      ? messages.whyRunningTests({ run, count: tests.length })
      : messages.whyRunningFiles({ run, count: files.length });
  }
  const commit = shortHash(place.commit);
  if (!range) return messages.whyRunningAt({ run, commit });
  return range.count > 1
    ? messages.whyNarrowing({ run, commit, count: range.count })
    : messages.whyConfirming({ run, commit });
}

const MOST_IDS = 10;

/** The words of a diagnosis, and what else its kind has. */
export interface Explanation {
  readonly finding: string;
  readonly evidence: readonly string[];
  readonly next: string;
  readonly [more: string]: unknown;
}

/** As `--json` prints it. */
export interface Diagnosis extends Explanation {
  readonly id: string;
  readonly kind: Finding['kind'] | 'uncommitted';
  readonly runs: number;
}

const indented = (text: string): string => `  ${printable(text).replaceAll('\n', '\n    ')}`;

/** Tests with the same cause share one finding. */
export function formatDiagnoses(diagnoses: readonly Diagnosis[], colours: Colours): string {
  const groups = groupBy(diagnoses, ({ id, kind, finding, evidence }) =>
    kind === 'flaky' ? id : JSON.stringify([kind, finding, kind === 'commit' || kind === 'order' ? [] : evidence]),
  );
  const blocks = [...groups.values()].map((group) => {
    const { kind, finding, evidence, next } = group[0]!;
    const count = group.length - MOST_IDS;
    return [
      ...group.slice(0, MOST_IDS).map(({ id }) => colours.bold(printable(id))),
      ...(count > 0 ? [messages.whyMoreTests({ count })] : []),
      `  ${colours.yellow(kind)}: ${indented(finding).trimStart()}`,
      ...evidence.map((line) => colours.dim(indented(line))),
      indented(messages.whyNext({ next })),
    ].join('\n');
  });
  return blocks.join('\n\n');
}
