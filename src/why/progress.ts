import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import { shorten } from '../result/text.js';
import { printable } from '../streams/terminal.js';
import type { Range } from './search/finding.js';
import { type Trial, WORKING_TREE } from './search/trial.js';

const CLEAR_LINE = '\r\u001b[2K';

export function shortHash(commit: string): string {
  return commit === WORKING_TREE ? messages.whyWorkingTree() : commit.slice(0, 8);
}

/** One line on a terminal, or a line each in a log. */
export function showProgress(activity: string): void {
  const { isTTY, columns } = process.stderr;
  if (isTTY) process.stderr.write(CLEAR_LINE + shorten(printable(activity), (columns || 80) - 1));
  else warn(activity);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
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
