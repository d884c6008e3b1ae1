import { dirname, sep } from 'node:path';
import { fileId, SEPARATOR, splitProject, withProject } from '../../result/id.js';
import { pathFrom, relativeTo } from '../../result/paths.js';
import { Result } from '../../result/result.js';
import type { StoredRun } from '../../result/run.js';
import type { InputFile } from '../text-file.js';
import { type JunitDocument, parseJunit } from './document.js';

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]!);
  const outside = (path: string): boolean => !path.startsWith(folder + sep);
  while (paths.some(outside) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** The JUnit files of one call, taken as the parts of one run. Their runs can be read once all are added. */
export class JunitFiles {
  readonly #relative: (text: string) => string;
  readonly #paths: string[] = [];
  /** For each id, the one file that has it, or nothing if several do. */
  readonly #owners = new Map<string, JunitDocument | undefined>();
  #folder: string | undefined;
  #classes = 0;

  constructor(root: string) {
    this.#relative = relativeTo(root);
  }

  /** `root` is the name of the text's root element. */
  add(file: InputFile, text: string, root: string): StoredRun {
    const document = parseJunit(text, root, file.name, this.#relative);
    const { results, end, runner, partial } = document;
    for (const { id } of results) this.#owners.set(id, this.#owners.has(id) ? undefined : document);
    this.#paths.push(file.path);
    if (partial && results.length > 0) this.#classes++;
    return {
      source: file.name,
      header: { annotations: runner ? { 'qmexpect.runner': runner } : {} },
      read: (each) => {
        for (const result of results)
          each(Result.fromJSON({ ...result.toJSON(), id: this.#distinct(result.id, file) }));
        // Surefire writes an empty file for a class whose tests are all in nested classes.
        return { ...end, mayBeEmpty: partial && results.length === 0 && this.#classes > 0 };
      },
    };
  }

  /** A name in two files may be two modules' tests, so it starts with its file, and neither excuses the other. */
  #distinct(id: string, { path }: InputFile): string {
    if (this.#owners.get(id)) return id;
    const [project, rest] = splitProject(id);
    this.#folder ??= commonFolder(this.#paths);
    return withProject(fileId(pathFrom(this.#folder, path)) + SEPARATOR + rest, project);
  }
}
