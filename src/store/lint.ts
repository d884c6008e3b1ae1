import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { joinMount, type Mount } from '../database/mounts.js';
import { splitLines } from '../expectations/document.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import { type Finding, lintEntries, type LintOptions } from '../expectations/lint.js';
import { parseLine } from '../expectations/parse.js';
import { tidy } from '../expectations/tidy.js';
import { encodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError, isInputError } from '../messages/error.js';
import { compareIds } from '../result/id.js';
import { type Document, readDocument } from './editable.js';
import { EXPECTATIONS_FILE } from './load-expectations.js';
import { spellingOnDisk } from './on-disk.js';
import type { Update, UpdateTarget } from './update.js';

interface Parsed {
  readonly mount: Mount;
  readonly document: Document;
  readonly entries: Entry[];
  /** Every malformed line, where reading for a run stops at the first. */
  readonly malformed: Finding[];
}

function findMounts(root: string, mount: Mount = ''): Mount[] {
  return readdirSync(join(root, mount), { withFileTypes: true }).flatMap((child) => {
    if (child.name === EXPECTATIONS_FILE) return [mount];
    const searched = child.isDirectory() && child.name !== 'node_modules' && !child.name.startsWith('.');
    return searched ? findMounts(root, mount ? `${mount}/${child.name}` : child.name) : [];
  });
}

function parse(mount: Mount, document: Document): Parsed {
  if (!document.bytes) throw new InputError(messages.fileMissing(), { file: document.name });
  const parsed: Parsed = { mount, document, entries: [], malformed: [] };
  splitLines(document.text).forEach((text, index) => {
    const place = { file: document.name, line: index + 1 };
    try {
      const entry = parseLine(text, place);
      if (entry) parsed.entries.push(entry);
    } catch (error) {
      if (!isInputError(error)) throw error;
      parsed.malformed.push({ ...place, message: error.message.slice(`${place.file}:${place.line}: `.length) });
    }
  });
  return parsed;
}

function parseAll({ root, outcomes }: UpdateTarget): Parsed[] {
  if (outcomes) return [parse('', readDocument(outcomes))];
  return findMounts(root).map((mount) => parse(mount, readDocument(join(root, mount, EXPECTATIONS_FILE))));
}

/** Checks the named file, or every default file under the root. */
export function lint(
  target: UpdateTarget,
  options: Pick<LintOptions, 'requireReason' | 'annotations'>,
): { findings: Finding[]; entries: number; files: number } {
  const all = parseAll(target);
  const entries = all.flatMap(({ mount, entries: own }) =>
    own.map((entry) => ({ ...entry, id: joinMount(mount, entry.id) })),
  );
  const exists = (path: string): boolean => spellingOnDisk(target.root, path) === path;
  const findings = [
    ...all.flatMap(({ malformed }) => malformed),
    ...lintEntries(entries, { ...options, today: utcDay(), exists }),
  ];
  findings.sort((a, b) => compareIds(a.file, b.file) || a.line! - b.line!);
  return { findings, entries: entries.length, files: all.length };
}

/** Sorts and unites the lines of each file. One with a malformed line is left for a person. */
export function planTidy(target: UpdateTarget): Update {
  const files = parseAll(target).flatMap(({ document: { path, name, bytes, text, encoding }, entries, malformed }) => {
    const tidied = malformed.length > 0 ? text : tidy(text, entries);
    return tidied === text ? [] : [{ path, name, before: bytes, after: encodeText(tidied, encoding), changes: [] }];
  });
  return { files, stillRed: [] };
}
