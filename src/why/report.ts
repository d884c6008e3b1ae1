import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { type Colours, printable } from '../streams/terminal.js';
import type { Finding } from './search/finding.js';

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
