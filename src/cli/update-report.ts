import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import type { Change, Update } from '../store/update.js';
import { coloursFor, printable } from '../streams/terminal.js';

/** More changes than this are summed up by test file, of which so many are named. */
const CHANGES_SHOWN = 40;
const FILES_SHOWN = 20;

function countsOf(changes: readonly Change[]): Record<Change['kind'], number> {
  const counts = { added: 0, changed: 0, removed: 0 };
  for (const { kind } of changes) counts[kind]++;
  return counts;
}

function byTestFile(changes: readonly Change[]): string[] {
  const files = [...groupBy(changes, ({ id }) => fileOf(id))].sort(([, a], [, b]) => b.length - a.length);
  const lines = files
    .slice(0, FILES_SHOWN)
    .map(([file, own]) => printable(`  ${messages.updateCounts({ file, ...countsOf(own) })}`));
  const count = files.length - FILES_SHOWN;
  return count > 0 ? [...lines, `  ${messages.updateMoreFiles({ count })}`] : lines;
}

/** What an update did, as a diff with counts. A dry run shows every line. */
export function describeUpdate({ files, stillRed, notes = [] }: Update, dryRun: boolean): string {
  const { green, red, bold } = coloursFor(process.stdout.isTTY);
  const large = !dryRun && files.flatMap(({ changes }) => changes).length > CHANGES_SHOWN;
  const removal = (line: string): string => red(printable(`- ${line}`));
  const diffOf = ({ before, after }: Change): string[] => [
    ...(before === undefined ? [] : [removal(before)]),
    ...after.map((line) => green(printable(`+ ${line}`))),
  ];
  const lines = files.flatMap(({ name, changes, comments = [] }) => [
    ...(large ? byTestFile(changes) : [...comments.map(removal), ...changes.flatMap(diffOf)]),
    '',
    bold(messages.updateCounts({ file: printable(name), ...countsOf(changes) })),
  ]);
  if (large) lines.push(messages.updateSeeAll());
  if (files.length === 0) lines.push(messages.updateNothing());
  else if (dryRun) lines.push(messages.updateDryRun());
  else if (files.some(({ before }) => !before)) lines.push(messages.updateCreated());
  if (notes.length > 0) lines.push('', ...notes.map(printable));
  if (stillRed.length > 0)
    lines.push('', bold(red(messages.updateStillRed())), ...stillRed.map((reason) => printable(`  ${reason}`)));
  return `${lines.join('\n')}\n`;
}
