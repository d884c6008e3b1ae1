import { dirname, sep } from 'node:path';
import { groupBy } from '../../result/group.js';
import { fileId, SEPARATOR, splitProject, withProject } from '../../result/id.js';
import { pathFrom, relativeTo } from '../../result/paths.js';
import { Result } from '../../result/result.js';
import type { StoredRun } from '../../result/run.js';
import { BARE_ID, noteFormer } from '../former-ids.js';
import type { InputFile } from '../text-file.js';
import type { Reading, Setting } from './case.js';
import { parseJunit } from './document.js';
import { steadyNames } from './names.js';

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]!);
  const outside = (path: string): boolean => !path.startsWith(folder + sep);
  while (paths.some(outside) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** Reports that began further apart than this are of different runs. */
const HOURS_APART = 12;

function repeated(files: readonly (readonly Reading[])[], side: keyof Reading): Set<string> {
  const seen = new Set<string>();
  const again = new Set<string>();
  for (const readings of files.length > 1 ? files : []) {
    for (const id of new Set(readings.map((reading) => reading[side].id))) (seen.has(id) ? again : seen).add(id);
  }
  return again;
}

/** The JUnit files of one call, taken as the parts of one run. Their runs can be read once all are added. */
export class JunitFiles {
  readonly #here: Pick<Setting, 'relative' | 'steady'>;
  readonly #paths: string[] = [];
  readonly #files: (readonly Reading[])[] = [];
  /** When each began, where it says so. */
  readonly #times: number[] = [];
  /** The ids that several files have, now and formerly. */
  #shared: Record<keyof Reading, ReadonlySet<string>> | undefined;
  /** How many of the files are about each spec. */
  readonly #specs = new Map<string, number>();
  #folder: string | undefined;
  #classes = 0;

  constructor(root: string) {
    this.#here = { relative: relativeTo(root), steady: steadyNames(root) };
  }

  /** `root` is the name of the text's root element. */
  add(file: InputFile, text: string, root: string): StoredRun {
    const { readings, end, runner, partial, spec } = parseJunit(text, root, file.name, this.#here);
    if (spec) this.#specs.set(spec, (this.#specs.get(spec) ?? 0) + 1);
    this.#files.push(readings);
    this.#paths.push(file.path);
    this.#times.push(Date.parse(/<testsuite\b[^>]*\stimestamp="([^"]*)"/.exec(text.slice(0, 10_000))?.[1] ?? ''));
    if (partial && readings.length > 0) this.#classes++;
    return {
      source: file.name,
      header: { annotations: runner ? { 'qmexpect.runner': runner } : {} },
      read: (each) => {
        const shared = (this.#shared ??= {
          result: new Set(this.#filesByRun().flatMap((files) => [...repeated(files, 'result')])),
          former: repeated(this.#files, 'former'),
        });
        for (const { result, former } of readings) {
          const copy = Result.fromJSON(result);
          if (shared.result.has(result.id)) copy.set(BARE_ID, result.id).id = this.#inFile(result.id, file, spec);
          each(
            noteFormer(copy, shared.former.has(former.id) ? { ...former, id: this.#inFile(former.id, file) } : former),
          );
        }
        // Surefire writes an empty file for a class whose tests are all in nested classes.
        return { ...end, mayBeEmpty: partial && readings.length === 0 && this.#classes > 0 };
      },
    };
  }

  /** The files of each night apart. A name that two nights have is one test, which may have gone differently. */
  #filesByRun(): (readonly Reading[])[][] {
    const times = this.#times.toSorted((a, b) => a - b);
    const starts = times.filter((time, at) => time - times[at - 1]! > HOURS_APART * 3_600_000);
    if (times.some(Number.isNaN)) return [this.#files];
    const nights = groupBy(this.#files.keys(), (at) => starts.findLast((start) => start <= this.#times[at]!));
    return Array.from(nights.values(), (own) => own.map((at) => this.#files[at]!));
  }

  /**
   * A name in two files may be two modules' tests, so it starts with its spec or else its file, and neither excuses the
   * other.
   */
  #inFile(id: string, { path }: InputFile, spec: string = ''): string {
    const [project, rest] = splitProject(id);
    this.#folder ??= commonFolder(this.#paths);
    return withProject(
      fileId(this.#specs.get(spec) === 1 ? spec : pathFrom(this.#folder, path)) + SEPARATOR + rest,
      project,
    );
  }
}
