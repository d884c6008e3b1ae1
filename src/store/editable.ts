import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MountedExpectations } from '../database/mounted-expectations.js';
import { entriesWithin, joinMount, type Mount, mountsAbove, splitMount } from '../database/mounts.js';
import { editDocument } from '../expectations/document.js';
import type { Entry, EntryData } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { parseEntries, parseLine } from '../expectations/parse.js';
import { holdsEntries } from '../formats/read.js';
import { decodeText, type Encoding, encodeText, type InputFile, readBytes, UTF8 } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { inputFile } from '../project/root.js';
import { compareIds, fileOf } from '../result/id.js';
import type { Edit } from '../update/edit.js';
import { ChangedMeanwhile, type Replacement } from './atomic-write.js';
import { EXPECTATIONS_FILE } from './load-expectations.js';
import { pathOnDisk } from './on-disk.js';
import { type OuterFile, outerFiles } from './workspace.js';

/** An expectations file as it was read. `bytes` is absent if there is none yet. */
export interface Document extends InputFile {
  readonly bytes: Buffer | undefined;
  readonly text: string;
  readonly encoding: Encoding;
}

/** One line that an update adds, changes or removes, as it stands in its file. */
export interface Change {
  readonly kind: 'added' | 'changed' | 'removed';
  /** From the root. */
  readonly id: string;
  readonly before?: string;
  /** A changed line may become several. */
  readonly after: readonly string[];
}

export interface FileUpdate extends Replacement {
  readonly changes: readonly Change[];
  /** The lines of the comments that go with their entries. */
  readonly comments?: readonly string[];
}

export function readDocument(path: string): Document {
  const file = inputFile(path);
  if (!existsSync(path)) return { ...file, bytes: undefined, text: '', encoding: UTF8 };
  if (!holdsEntries(file)) throw new InputError(messages.notEditable(), { file: file.name });
  const bytes = readBytes(file);
  return { ...file, bytes, ...decodeText(bytes, file.name) };
}

/** A file that entries may be written to, and how its ids differ from those of the root. */
interface Home extends Document {
  readonly entries: Entry[];
  /** What the file calls an id. */
  localId(id: string): string;
}

interface Draft {
  readonly replaced: Map<number, EntryData[]>;
  readonly added: EntryData[];
  readonly changes: Change[];
}

function readHome(path: string, localId: Home['localId']): Home {
  const document = readDocument(path);
  return { ...document, entries: parseEntries(document.text, document.name), localId };
}

/** The expectations together with the exact bytes that they were read from, so that edits can be made to those. */
export class EditableExpectations {
  readonly #root: string;
  readonly #named: string;
  readonly #mounted = new Map<Mount, Home>();
  readonly #outer: readonly (Home & OuterFile)[];
  readonly expectations: MountedExpectations;

  /** `named` is the one file to use, which need not exist yet, or '' for the default files. */
  constructor(root: string, named: string) {
    this.#root = root;
    this.#named = named === join(root, EXPECTATIONS_FILE) ? '' : named;
    this.#outer = (this.#named ? [] : outerFiles(root, EXPECTATIONS_FILE)).map(({ path, down }) => ({
      ...readHome(path, (id) => joinMount(down, id)),
      down,
    }));
    this.expectations = new MountedExpectations(
      (mount) => {
        const home = this.#homeAt(mount);
        return home?.bytes && home.entries;
      },
      this.#outer.map(({ down, entries }) => entriesWithin(down, entries)),
    );
  }

  #homeAt(mount: Mount): Home | undefined {
    if (mount && this.#named) return undefined;
    if (!this.#mounted.has(mount)) {
      const path = this.#named || join(pathOnDisk(this.#root, mount), EXPECTATIONS_FILE);
      this.#mounted.set(
        mount,
        readHome(path, (id) => splitMount(mount, id)!),
      );
    }
    return this.#mounted.get(mount);
  }

  /** The files that there are above a test, the nearest first. */
  #homesAbove(id: string): Home[] {
    const homes = [...mountsAbove(fileOf(id)).flatMap((mount) => this.#homeAt(mount) ?? []), ...this.#outer];
    return homes.filter(({ bytes }) => bytes);
  }

  /** The file that holds this very entry. Throws if the file has changed since the entry was read. */
  #find(entry: Entry): { home: Home; line: Entry } {
    if (entry.shared) throw new InputError(messages.sharedEntry(), entry);
    const home = this.#homesAbove(entry.id).find(({ path }) => path === resolve(entry.file));
    const line = home && findLine(home.entries, entry.line ?? 0);
    if (line && formatEntry(line) === formatEntry({ ...entry, id: home.localId(entry.id) })) return { home, line };
    throw new ChangedMeanwhile(messages.changedMeanwhile(), entry);
  }

  /** The files as they would be after the edits. A new entry goes to the nearest file above its test. */
  apply(edits: readonly Edit[]): FileUpdate[] {
    const drafts = new Map<Home, Draft>();
    const draftOf = (home: Home): Draft => {
      if (!drafts.has(home)) drafts.set(home, { replaced: new Map(), added: [], changes: [] });
      return drafts.get(home)!;
    };
    for (const { before, after } of edits) {
      const old = before && this.#find(before);
      const moved = after[0] && after[0].id !== before?.id;
      const home = moved ? (this.#homesAbove(after[0]!.id)[0] ?? this.#homeAt('')!) : old!.home;
      const entries = after.map((entry) => writable({ ...entry, id: home.localId(entry.id) }));
      const lines = entries.map(formatEntry);
      const id = (after[0] ?? before!).id;
      if (old?.home !== home) {
        draftOf(home).added.push(...entries);
        draftOf(home).changes.push({ kind: 'added', id, after: lines });
      }
      if (!old) continue;
      const stays = old.home === home && lines.length > 0;
      draftOf(old.home).replaced.set(before.line!, stays ? entries : []);
      draftOf(old.home).changes.push({
        kind: stays ? 'changed' : 'removed',
        id: stays ? id : before.id,
        before: formatEntry(old.line),
        after: stays ? lines : [],
      });
    }
    return [...drafts].map(([{ path, name, bytes, text, encoding, entries }, { replaced, added, changes }]) => {
      const { edited, dropped } = editDocument(text, entries, replaced, added);
      changes.sort((a, b) => compareIds(a.id, b.id));
      return { path, name, before: bytes, after: encodeText(edited, encoding), changes, comments: dropped };
    });
  }
}

function findLine(entries: readonly Entry[], line: number): Entry | undefined {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (entries[middle]!.line! < line) low = middle + 1;
    else high = middle;
  }
  return entries[low]?.line === line ? entries[low] : undefined;
}

/** Refuses an entry that would not read back as itself, as from a results file with an id that is not escaped. */
function writable(entry: EntryData): EntryData {
  const line = formatEntry(entry);
  if (/[\r\n]/.test(line) || parseLine(line, { file: entry.id })?.id !== entry.id) {
    throw new InputError(messages.unwritableId({ id: JSON.stringify(entry.id) }));
  }
  return entry;
}
