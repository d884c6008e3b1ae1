/** The expectations files that have a say in a root, as they were read. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Entry, scriptOf } from '../expectations/entry.js';
import { parseEntries } from '../expectations/parse.js';
import { holdsEntries } from '../formats/read.js';
import { decodeText, type Encoding, type InputFile, readBytes, UTF8 } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorCode, InputError, isInputError } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import { joinMount, type Mount, mountsAbove, splitMount } from '../result/mounts.js';
import { isWithin, pathFrom } from '../result/paths.js';
import { entriesWithin, MountedExpectations } from './mounted-expectations.js';
import { existsIn, pathOnDisk } from './on-disk.js';
import { rebaser } from './origin.js';
import { findRoot, inputFile, isRoot } from './root.js';
import { outerFiles } from './workspace.js';

export const EXPECTATIONS_FILE = 'test-expectations.txt';

/** An expectations file as it was read. `bytes` is absent if there is none yet. */
export interface Document extends InputFile {
  readonly bytes: Buffer | undefined;
  readonly text: string;
  readonly encoding: Encoding;
}

export interface List extends Document {
  /** As they are written there. */
  readonly entries: Entry[];
  /** What the file calls an id from the root. */
  localId(id: string): string;
}

export function readDocument(path: string): Document {
  const file = inputFile(path);
  if (!existsSync(path)) return { ...file, bytes: undefined, text: '', encoding: UTF8 };
  if (!holdsEntries(file)) throw new InputError(messages.notEditable(), { file: file.name });
  const bytes = readBytes(file);
  return { ...file, bytes, ...decodeText(bytes, file.name) };
}

/** The folder that a named file's ids are relative to: ours, unless it lies in another root and is written for that. */
export function baseOfNamed(root: string, path: string, entries: readonly Entry[]): string {
  const own = findRoot(dirname(path));
  if (own === root || !isRoot(own)) return root;
  const files = [...new Set(entries.flatMap((entry) => scriptOf(entry) ?? []))];
  const [here, there] = [root, own].map((folder) => files.filter(existsIn(folder)).length);
  return there! > here! || (there === here && basename(path) === EXPECTATIONS_FILE) ? own : root;
}

/** Entries whose ids are from the folder `base`, with ids from the root. */
export function entriesFrom(base: string, root: string, entries: readonly Entry[]): readonly Entry[] {
  if (isWithin(base, root)) return entriesWithin(pathFrom(base, root), entries);
  return entries.map((entry) => ({ ...entry, id: joinMount(pathFrom(root, base), entry.id) }));
}

/** The folders below the root that have a list. */
export function findMounts(root: string, mount: Mount = ''): Mount[] {
  return readdirSync(join(root, mount), { withFileTypes: true }).flatMap((child) => {
    if (child.name === EXPECTATIONS_FILE) return [mount];
    const searched = child.isDirectory() && child.name !== 'node_modules' && !child.name.startsWith('.');
    return searched ? findMounts(root, mount ? `${mount}/${child.name}` : child.name) : [];
  });
}

/** Every list, for whoever shows them all. One that cannot be read is passed over, since no test of this run may need it. */
export function everyList(root: string, named: string): Lists {
  const lists = new Lists(root, named);
  const quietly = <Value>(read: () => Value): Value | undefined => {
    try {
      return read();
    } catch (error) {
      if (isInputError(error) || errorCode(error)) return undefined;
      throw error;
    }
  };
  for (const mount of quietly(() => findMounts(root)) ?? [])
    quietly(() => lists.expectations.loadFor(joinMount(mount, '-')));
  return lists;
}

/** The same for a list and for a link to it. */
export const realPathOf = ({ path, bytes }: Document): string => (bytes ? realpathSync(path) : path);

export class Lists {
  readonly #root: string;
  readonly #named: boolean;
  readonly #mounted = new Map<Mount, List>();
  /** Those that hold in all of the root, the nearest first. */
  readonly #main: readonly List[];
  #links: Map<string, List[]> | undefined;
  readonly expectations: MountedExpectations;

  /** `named` is the one file to use, which need not exist yet, or '' for the default files, from `top` down. */
  constructor(root: string, named: string, top?: string) {
    const own = join(root, EXPECTATIONS_FILE);
    this.#root = root;
    this.#named = named !== '' && named !== own;
    const main = (this.#named ? [named] : [own, ...outerFiles(root, EXPECTATIONS_FILE, top)]).map((path) => {
      const document = readDocument(path);
      const entries = parseEntries(document.text, document.name);
      const base = this.#named ? baseOfNamed(root, path, entries) : dirname(path);
      return { ...document, entries, localId: rebaser(root, base), fromRoot: entriesFrom(base, root, entries) };
    });
    this.#main = main;
    const everywhere = main.some(({ bytes }) => bytes) ? main.flatMap(({ fromRoot }) => fromRoot) : undefined;
    this.expectations = new MountedExpectations((mount) => (mount ? this.#at(mount)?.entries : everywhere));
  }

  #at(mount: Mount): List | undefined {
    const path = !this.#named && !this.#mounted.has(mount) && join(pathOnDisk(this.#root, mount), EXPECTATIONS_FILE);
    if (path && existsSync(path)) {
      const document = readDocument(path);
      const entries = parseEntries(document.text, document.name);
      this.#links = undefined;
      this.#mounted.set(mount, { ...document, entries, localId: (id) => splitMount(mount, id)! });
    }
    return this.#mounted.get(mount);
  }

  #above(mounts: readonly Mount[]): List[] {
    return mounts.flatMap((mount) => (mount ? (this.#at(mount) ?? []) : this.#main.filter(({ bytes }) => bytes)));
  }

  /** Those of the files read so far that are this very one, as it is where it is linked into several folders. */
  linksOf(list: List): List[] {
    this.#links ??= groupBy([...this.#main, ...this.#mounted.values()], realPathOf);
    return this.#links.get(realPathOf(list)) ?? [list];
  }

  /** The files that may hold an entry of this id. */
  above(id: string): List[] {
    return this.#above(mountsAbove(fileOf(id)));
  }

  /** Where a new entry goes: the nearest file above its test. Other packages may run a test that lies outside ours. */
  homeFor(id: string): List {
    return (
      this.#above(mountsAbove(fileOf(id)).filter((mount) => !mount.split('/').includes('..')))[0] ?? this.#main[0]!
    );
  }
}
