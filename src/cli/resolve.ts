/** `qmexpect resolve`: ends the conflicts in the lists, or merges three files for git. */
import { rmSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Clash, type ListText, mergeLists } from '../expectations/merge.js';
import { parseEntries } from '../expectations/parse.js';
import { encodeText } from '../formats/text-file.js';
import { help, messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { replaceFiles } from '../project/atomic-write.js';
import { type Conflict, conflictsIn } from '../project/conflicts.js';
import { git, repositoryOf } from '../project/git.js';
import { type Document, readDocument } from '../project/lists.js';
import { optionFields } from '../project/options.js';
import { printable } from '../report/terminal.js';
import { defineCommand } from './command.js';

function clashLines({ kind, lines, result }: Clash): string[] {
  const title = {
    bothChanged: messages.resolveBothChanged,
    removedAndChanged: messages.resolveRemoved,
    keptAgainstPattern: messages.resolveKept,
  }[kind];
  const outcome = result.length > 0 ? result : [messages.resolveNothingLeft()];
  return [
    title(),
    ...lines.map((line) => `  - ${line}`),
    ...(kind === 'removedAndChanged' ? [] : outcome.map((line) => `  + ${line}`)),
  ];
}

function say(lines: readonly string[]): void {
  if (lines.length > 0) io.stdout.write(`${printable(lines.join('\n'))}\n`);
}

/** Writes the merge over the document, in its encoding, and says where the sides clashed. Returns how many entries are left. */
async function writeMerge(document: Document, versions: Conflict['versions']): Promise<number> {
  const { text, clashes } = mergeLists(...versions, document);
  await replaceFiles([{ ...document, before: document.bytes, after: encodeText(text, document.encoding) }]);
  say(clashes.flatMap(clashLines));
  return parseEntries(text, document.name).length;
}

/** As a merge driver: see "Defining a custom merge driver" in git's gitattributes. The result goes into our file. */
async function mergeFiles(paths: readonly string[]): Promise<void> {
  if (paths.length !== 3) throw new InputError(messages.resolveOperands());
  const [base, ours, theirs] = paths.map((path) => readDocument(resolve(path))) as [Document, Document, Document];
  for (const { bytes, name } of [base, ours, theirs])
    if (!bytes) throw new InputError(messages.fileMissing(), { file: name });
  await writeMerge(ours, [base, ours, theirs]);
}

/** A slip in one of git's versions cannot be mended in the file, so its error needs another way out. */
function countEntries({ text, name }: ListText): number {
  try {
    return parseEntries(text, name).length;
  } catch (error) {
    throw new InputError(`${errorMessage(error)}\n${messages.resolveByHand()}`);
  }
}

async function endConflict({ document, versions, hasBase, isDeleted }: Conflict, root: string): Promise<void> {
  const [, ours, theirs] = versions.map(countEntries) as [number, number, number];
  const count = await writeMerge(document, versions);
  const isGone = isDeleted && count === 0;
  if (isGone) rmSync(document.path);
  if (repositoryOf(root))
    git(dirname(document.path), ['update-index', '--add', '--remove', '--', basename(document.path)]);
  say([
    isGone
      ? messages.resolveDeleted({ file: document.name })
      : messages.resolveDone({ file: document.name, count, ours, theirs }),
    ...(hasBase ? [] : [messages.resolveWithoutBase()]),
  ]);
}

export const resolveCommand = defineCommand({
  operands: '[base ours theirs]',
  fields: { outcomes: optionFields.outcomes },
  summary: help.commandResolve,
  examples: help.examplesResolve,

  async run({ operands, root, options }) {
    if (operands.length > 0) return mergeFiles(operands).then(() => 0);
    const conflicts = conflictsIn(root, options.outcomes);
    for (const conflict of conflicts) await endConflict(conflict, root);
    say([conflicts.length > 0 ? messages.resolveNext() : messages.resolveNothing()]);
    return 0;
  },
});
