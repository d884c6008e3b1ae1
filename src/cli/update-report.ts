import { messages } from '../messages/catalogue.js';
import type { Change, Update } from '../store/update.js';
import { coloursFor, printable } from '../streams/terminal.js';

/** What an update did, as a diff with counts. */
export function describeUpdate({ files, stillRed, notes = [] }: Update, dryRun: boolean): string {
  const { green, red, bold } = coloursFor(process.stdout.isTTY);
  const lines = files.flatMap(({ name, changes }) => {
    const count = (kind: Change['kind']): number => changes.filter((change) => change.kind === kind).length;
    const counts = {
      file: printable(name),
      added: count('added'),
      changed: count('changed'),
      removed: count('removed'),
    };
    const diff = changes.flatMap(({ before, after }) => [
      ...(before === undefined ? [] : [red(printable(`- ${before}`))]),
      ...after.map((line) => green(printable(`+ ${line}`))),
    ]);
    return [...diff, '', bold(messages.updateCounts(counts))];
  });
  if (files.length === 0) lines.push(messages.updateNothing());
  else if (dryRun) lines.push(messages.updateDryRun());
  else if (files.some(({ before }) => !before)) lines.push(messages.updateCreated());
  if (notes.length > 0) lines.push('', ...notes.map(printable));
  if (stillRed.length > 0)
    lines.push('', bold(red(messages.updateStillRed())), ...stillRed.map((reason) => printable(`  ${reason}`)));
  return `${lines.join('\n')}\n`;
}
