import { openSync, writeSync } from 'node:fs';
import { markLine } from '../../src/run/gate/marks.js';
import { childId, namesakeCounter } from '../../src/result/id.js';

/** A test, as Jest names it when it starts and when it ends. */
export interface Titled {
  readonly ancestorTitles: readonly string[];
  readonly title: string;
}

interface Progress {
  readonly file: string;
  readonly started: Titled[];
  readonly ended: Titled[];
}

/** Follows which tests are running. Their ids are worked out only when something has crashed. */
export class RunningTests {
  /** By path, since Jest tells of a test under the first project, whichever it is in. */
  readonly #files = new Map<string, Progress>();
  readonly #marks: number | undefined;

  /** `marks` is a file in which to keep the same, for the case that this process is killed. */
  constructor(marks: string | undefined) {
    this.#marks = marks === undefined ? undefined : openSync(marks, 'w');
  }

  fileStarted(path: string, file: string): void {
    this.#files.set(path, { file, started: [], ended: [] });
  }

  #mark({ file }: Progress, test: Titled, running: boolean): void {
    if (this.#marks !== undefined) writeSync(this.#marks, markLine(idIn(file, test), running));
  }

  testStarted(path: string, test: Titled): void {
    const progress = this.#files.get(path);
    if (!progress) return;
    const { started, ended } = progress;
    // Jest gives a file whose worker has exited to another, which starts from the top.
    if (started.length > ended.length && idIn('', started[0]!) === idIn('', test)) started.length = ended.length = 0;
    started.push(test);
    this.#mark(progress, test, true);
  }

  testEnded(path: string, test: Titled): void {
    const progress = this.#files.get(path);
    if (!progress) return;
    progress.ended.push(test);
    this.#mark(progress, test, false);
  }

  hasBegun(path: string): boolean {
    return Boolean(this.#files.get(path)?.started.length);
  }

  fileEnded(path: string): void {
    this.#files.delete(path);
  }

  /** The files that have not ended, or only the one at `path`, each with its tests that have not. */
  unfinished(path?: string): [file: string, tests: string[]][] {
    return [...this.#files].flatMap(([own, { file, started, ended }]) => {
      if (path !== undefined && own !== path) return [];
      const idsOf = (tests: readonly Titled[]): string[] =>
        tests.map((test) => idIn(file, test)).map(namesakeCounter());
      const done = new Set(idsOf(ended));
      return [[file, idsOf(started).filter((id) => !done.has(id))]];
    });
  }
}

function idIn(file: string, { ancestorTitles, title }: Titled): string {
  return childId(ancestorTitles.reduce(childId, file), title);
}
