import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MountedExpectations } from '../database/mounted-expectations.js';
import { joinMount, type Mount, mountsAbove, splitMount } from '../database/mounts.js';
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
}

export function readDocument(path: string): Document {
  const file = inputFile(path);
  if (!existsSync(path)) return { ...file, bytes: undefined, text: '', encoding: UTF8 };
  if (!holdsEntries(file)) throw new InputError(messages.notEditable(), { file: file.name });
  const bytes = readBytes(file);
  return { ...file, bytes, ...decodeText(bytes, file.name) };
}

interface Draft {
  readonly replaced: Map<number, EntryData[]>;
  readonly added: EntryData[];
  readonly changes: Change[];
}

/** The expectations together with the exact bytes that they were read from, so that edits can be made to those. */
export class EditableExpectations {
  readonly #root: string;
  readonly #named: string;
  readonly #documents = new Map<Mount, Document & { entries: Entry[] }>();
  readonly expectations: MountedExpectations;

  /** `named` is the one file to use, which need not exist yet, or '' for the default files. */
  constructor(root: string, named: string) {
    this.#root = root;
    this.#named = named === join(root, EXPECTATIONS_FILE) ? '' : named;
    this.expectations = new MountedExpectations((mount) => {
      const document = this.#document(mount);
      return document?.bytes && document.entries;
    });
  }

  #document(mount: Mount): (Document & { entries: Entry[] }) | undefined {
    if (mount && this.#named) return undefined;
    if (!this.#documents.has(mount)) {
      const document = readDocument(this.#named || join(pathOnDisk(this.#root, mount), EXPECTATIONS_FILE));
      this.#documents.set(mount, { ...document, entries: parseEntries(document.text, document.name) });
    }
    return this.#documents.get(mount);
  }

  #nearest(id: string): Mount {
    return mountsAbove(fileOf(id)).find((mount) => this.#document(mount)?.bytes) ?? '';
  }

  /** The mount whose file holds this very entry. Throws if the file has changed since the entry was read. */
  #home(entry: Entry): { mount: Mount; line: Entry } {
    for (const mount of mountsAbove(fileOf(entry.id))) {
      const document = this.#document(mount);
      if (document?.path !== resolve(entry.file)) continue;
      const line = findLine(document.entries, entry.line ?? 0);
      if (line && formatEntry({ ...line, id: joinMount(mount, line.id) }) === formatEntry(entry))
        return { mount, line };
    }
    throw new ChangedMeanwhile(messages.changedMeanwhile(), entry);
  }

  /** The files as they would be after the edits. A new entry goes to the nearest file above its test. */
  apply(edits: readonly Edit[]): FileUpdate[] {
    const drafts = new Map<Mount, Draft>();
    const draftOf = (mount: Mount): Draft => {
      if (!drafts.has(mount)) drafts.set(mount, { replaced: new Map(), added: [], changes: [] });
      return drafts.get(mount)!;
    };
    for (const { before, after } of edits) {
      const home = before && this.#home(before);
      const moved = after[0] && after[0].id !== before?.id;
      const mount = moved ? this.#nearest(after[0]!.id) : home!.mount;
      const entries = after.map((entry) => writable({ ...entry, id: splitMount(mount, entry.id)! }));
      const lines = entries.map(formatEntry);
      const id = (after[0] ?? before!).id;
      if (moved) draftOf(mount).added.push(...entries);
      if (!home || home.mount !== mount) draftOf(mount).changes.push({ kind: 'added', id, after: lines });
      if (!home) continue;
      const stays = home.mount === mount && lines.length > 0;
      draftOf(home.mount).replaced.set(before.line!, moved ? [] : entries);
      draftOf(home.mount).changes.push({
        kind: stays ? 'changed' : 'removed',
        id: stays ? id : before.id,
        before: formatEntry(home.line),
        after: stays ? lines : [],
      });
    }
    return [...drafts].map(([mount, { replaced, added, changes }]) => {
      const { path, name, bytes, text, encoding, entries } = this.#document(mount)!;
      const after = encodeText(editDocument(text, entries, replaced, added), encoding);
      return { path, name, before: bytes, after, changes: changes.sort((a, b) => compareIds(a.id, b.id)) };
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
