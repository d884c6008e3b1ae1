import type { RunEnd, StoredRun } from '../result/run.js';

/**
 * Other tools' formats have no place for a reason for red that belongs to no test, so we write each as a
 * test that failed, with its kind in this form. Our readers take such a test for the reason that it was.
 */
export function reasonMark(kind: string): string {
  return `qmexpect.${kind}`;
}

/** Gathers how a run ended while its file is read. */
export class Ending {
  complete: boolean = true;
  readonly problems: string[] = [];

  /** Takes a reason that we wrote, and says whether `mark` was the mark of one. */
  takeReason(mark: string | undefined, message: string): boolean {
    if (!mark || !/^qmexpect\.(?:verdict|incomplete|problem)$/.test(mark)) return false;
    if (mark === reasonMark('incomplete')) this.complete = false;
    this.problems.push(message);
    return true;
  }

  get end(): RunEnd {
    return { complete: this.complete, problems: this.problems };
  }
}

/** The run in a file that stops before anything can be read from it. */
export function cutShort(source: string): StoredRun {
  return { source, header: { annotations: {} }, read: () => ({ complete: false, problems: [] }) };
}
