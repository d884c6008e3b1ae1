/** The lists that a merge, a rebase or a cherry-pick has left in conflict, each with its three versions. */
import { basename, join } from 'node:path';
import { splitLines } from '../expectations/document.js';
import type { ListText } from '../expectations/merge.js';
import { parseEntries } from '../expectations/parse.js';
import { decodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { shellQuote } from '../messages/shell.js';
import { groupBy } from '../result/group.js';
import { gitBytes, gitList, repositoryOf } from './git.js';
import { type Document, EXPECTATIONS_FILE, findMounts, readDocument, realPathOf } from './lists.js';
import { inputFile } from './root.js';
import { outerFiles } from './workspace.js';

export interface Conflict {
  readonly document: Document;
  readonly versions: readonly [base: ListText, ours: ListText, theirs: ListText];
  /** False where only the markers in the file are left, which do not say what each side started from. */
  readonly hasBase: boolean;
  /** Whether one side has deleted the file. */
  readonly isDeleted: boolean;
}

const MARKER = /^(?:<{7}|\|{7}|={7}|>{7})/;
const SIDES = ['base', 'ours', 'theirs'] as const;

const hasMarkers = ({ text }: Document): boolean => splitLines(text).some((line) => MARKER.test(line));

/** By path from the top, the blobs of the three stages. Git keeps those of a file that was added with its markers too. */
function stagesIn(top: string, flag: '--unmerged' | '--resolve-undo'): Map<string, (string | undefined)[]> {
  const stages = new Map<string, (string | undefined)[]>();
  for (const record of gitList(top, ['ls-files', '-z', flag])) {
    const [, blob, stage, path] = /^100\d+ (\w+) ([123])\t(.*)$/s.exec(record) ?? [];
    if (path) stages.set(path, Object.assign(stages.get(path) ?? [], { [Number(stage) - 1]: blob }));
  }
  return stages;
}

/** A file of another name is a list if it reads as one. */
function isList(path: string, versions: () => ListText[]): boolean {
  if (basename(path) === EXPECTATIONS_FILE) return true;
  try {
    return versions().flatMap(({ text, name }) => parseEntries(text, name)).length > 0;
  } catch {
    return false;
  }
}

/** The two sides between a file's markers, and the base if the markers have that. */
function fromMarkers(document: Document): Conflict {
  const texts = { base: '', ours: '', theirs: '' };
  let within: readonly (keyof typeof texts)[] = SIDES;
  for (const line of splitLines(document.text)) {
    const next =
      MARKER.test(line) && ({ '<': ['ours'], '|': ['base'], '=': ['theirs'], '>': SIDES } as const)[line[0] as '<'];
    if (next) within = next;
    else for (const side of within) texts[side] += line;
  }
  const version = (side: keyof typeof texts): ListText => ({ text: texts[side], name: `${document.name} (${side})` });
  return {
    document,
    versions: [version('base'), version('ours'), version('theirs')],
    hasBase: /^\|{7}/m.test(document.text),
    isDeleted: false,
  };
}

/**
 * A version may have markers of its own. Where two branches have each merged the other, git makes the base by merging
 * their two common commits, and leaves that conflict in it. Both sides of such a conflict count.
 */
function withoutMarkers({ text, name }: ListText): ListText {
  const sides = splitLines(text.replace(/^\|{7}[^]*?^={7}/gm, '======='));
  return { name, text: sides.filter((line) => !MARKER.test(line)).join('') };
}

const trimmedLines = ({ text }: ListText): string[] => splitLines(text).map((line) => line.trim());

/** The number of the first line that no version has. */
function firstTypedLine(document: Document, versions: Conflict['versions']): number | undefined {
  const known = new Set(versions.flatMap(trimmedLines));
  const at = trimmedLines(document).findIndex((line) => line !== '' && !MARKER.test(line) && !known.has(line));
  return at < 0 ? undefined : at + 1;
}

/** Whether the file lacks a line that both sides have kept. */
function hasLostLine(document: Document, [base, ours, theirs]: Conflict['versions']): boolean {
  if (!document.bytes) return false;
  const inFile = new Set(trimmedLines(document));
  const inTheirs = new Set(trimmedLines(theirs));
  const inBase = groupBy(trimmedLines(base), String);
  // Of a line that the base has twice, each side may have removed one.
  return trimmedLines(ours).some((line) => inTheirs.has(line) && !inFile.has(line) && inBase.get(line)?.length === 1);
}

/** Git's versions would replace what a person has typed into the file since, and bring back what they have deleted. */
function refuseIfEdited(document: Document, versions: Conflict['versions']): void {
  const line = firstTypedLine(document, versions);
  if (line === undefined && !hasLostLine(document, versions)) return;
  throw new InputError(messages.resolveEdited({ file: shellQuote(document.name) }), { file: document.name, line });
}

/** `named` is a list of another name than the usual. */
export function conflictsIn(root: string, named: string): Conflict[] {
  const top = repositoryOf(root);
  const unmerged = top ? stagesIn(top, '--unmerged') : new Map<string, never>();
  const all = top ? new Map([...stagesIn(top, '--resolve-undo'), ...unmerged]) : unmerged;
  const known = [...all].flatMap(([path, blobs]): Conflict[] => {
    const file = inputFile(join(top!, path));
    const version = (stage: number): ListText => {
      const name = `${file.name} (${SIDES[stage]})`;
      return {
        name,
        text: blobs[stage] ? decodeText(gitBytes(top!, ['cat-file', 'blob', blobs[stage]]), name).text : '',
      };
    };
    if (!isList(path, () => [0, 1, 2].map(version).map(withoutMarkers))) return [];
    const [document, raw] = [readDocument(file.path), [version(0), version(1), version(2)] as const];
    if (!unmerged.has(path) && !hasMarkers(document)) return [];
    refuseIfEdited(document, raw);
    const versions = [withoutMarkers(raw[0]), withoutMarkers(raw[1]), withoutMarkers(raw[2])] as const;
    return [{ document, versions, hasBase: true, isDeleted: !blobs[1] || !blobs[2] }];
  });
  const usual = [
    ...findMounts(root).map((mount) => join(root, mount, EXPECTATIONS_FILE)),
    ...outerFiles(root, EXPECTATIONS_FILE),
  ];
  const others = (named ? [named] : usual).map(readDocument).filter(hasMarkers).map(fromMarkers);
  // A list may be a link to another.
  const byFile = groupBy([...known, ...others], ({ document }) => realPathOf(document));
  return Array.from(byFile.values(), ([first]) => first!);
}
