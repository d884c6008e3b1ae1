import { excuses, growthMessage, lossMessage } from '../expectations/compare.js';
import { inAMonth } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { io } from '../messages/io.js';
import { qmexpectCommand } from '../messages/shell.js';
import { counted } from '../messages/template.js';
import type { Change } from '../project/editable.js';
import type { Update } from '../project/update.js';
import { coloursFor, printable } from '../report/terminal.js';
import { groupByCause } from '../result/causes.js';
import { groupBy } from '../result/group.js';
import { fileOf, splitProject } from '../result/id.js';
import { listedId } from '../result/result.js';
import { shorten } from '../result/text.js';
import { additionsIn } from '../update/known.js';

/** More changes than this are summed up by test file, of which so many are named. */
const CHANGES_SHOWN = 40;
const FILES_SHOWN = 20;
const TESTS_SHOWN = 16;
const CAUSE_WIDTH = 160;

function countsLine(file: string, changes: readonly Change[]): string {
  const count = (wanted: Change['kind']): number => changes.filter(({ kind }) => kind === wanted).length;
  const counts = counted(
    [count('added'), messages.countAdded],
    [count('changed'), messages.countChanged],
    [count('removed'), messages.countRemoved],
  );
  return messages.updateChanges({ file, counts });
}

function byTestFile(changes: readonly Change[]): string[] {
  const files = [...groupBy(changes, ({ id }) => fileOf(id))].sort(([, a], [, b]) => b.length - a.length);
  const lines = files.slice(0, FILES_SHOWN).map(([file, own]) => printable(`  ${countsLine(file, own)}`));
  const count = files.length - FILES_SHOWN;
  return count > 0 ? [...lines, `  ${messages.updateMoreFiles({ count })}`] : lines;
}

function atMost(lines: readonly string[], room: number): string[] {
  return lines.length > room
    ? [...lines.slice(0, room), messages.updateMore({ count: lines.length - room })]
    : [...lines];
}

const under = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [printable(title), ...lines.map((line) => printable(`  ${line}`)), ''] : [];

/** Each test with its cause or, past a screenful, each cause with its count and a test. */
function testLines(ids: readonly string[], results: Update['results'], everything: boolean): string[] {
  const causeOf = (id: string): string[] =>
    results?.get(id)?.cause ? [`  ${shorten(results.get(id)!.cause, CAUSE_WIDTH)}`] : [];
  if (everything || ids.length <= TESTS_SHOWN) return ids.flatMap((id) => [id, ...causeOf(id)]);
  const groups = groupByCause(ids, (id) => results?.get(id) ?? { id, annotations: {} });
  // A test that broke by mistake is most likely alone with its cause, so the smallest groups are shown as well as the
  // largest.
  const shown =
    groups.length > TESTS_SHOWN ? [...groups.slice(0, TESTS_SHOWN / 2), ...groups.slice(-TESTS_SHOWN / 2)] : groups;
  const count = ids.length - shown.flat().length;
  return [
    ...shown.flatMap(([id, ...more]) => [
      more.length > 0 ? messages.updateGroup({ count: more.length + 1, id: id! }) : id!,
      ...causeOf(id!),
    ]),
    ...(count > 0 ? [messages.updateMoreCauses({ count })] : []),
  ];
}

/** What an update newly allows, moves or loses. It stands before all else. */
export function changeLines({ change, results }: Update, everything: boolean): string[] {
  const room = everything ? Infinity : TESTS_SHOWN;
  const added = additionsIn(change);
  const loosened = change.growth.filter(({ kind }) => kind !== 'excused').map(growthMessage);
  const moved = change.moved.map(({ from, to }) => messages.updateMove({ from: from.id, to }));
  return [
    ...under(messages.updateNewlyListed({ count: added.length }), testLines(added, results, everything)),
    ...under(messages.updateMoved({ count: moved.length }), atMost(moved, room)),
    ...under(messages.updateLoosened(), atMost([...loosened, ...change.losses.map(lossMessage)], room)),
  ];
}

/** The failures that stay red, and the command for each kind. `args` name the same runs and list. */
function leftLines({ left = [], results }: Update, args: readonly string[], everything: boolean): string[] {
  const idsOf = (expired: boolean): string[] => [
    ...new Set(
      left
        .filter(({ expectation }) => expectation.expired.some(excuses) === expired)
        .map(({ result }) => splitProject(listedId(result))[1]),
    ),
  ];
  const [unlisted, expired] = [idsOf(false), idsOf(true)];
  const part = (ids: string[], title: string, why: string, more: string[]): string[] =>
    ids.length > 0
      ? [
          '',
          ...under(title, testLines(ids, results, everything)),
          why,
          printable(`  ${qmexpectCommand(['accept', ...args, ...more])}`),
        ]
      : [];
  return [
    ...part(unlisted, messages.updateUnlisted({ count: unlisted.length }), messages.nextAccept(), []),
    ...part(expired, messages.updateExpired({ count: expired.length }), messages.nextRenew(), [
      '--known',
      '--until',
      inAMonth(),
    ]),
  ];
}

/** What an update did: what it allows, a diff with counts, and what stays red. A dry run shows every line. */
export function describeUpdate(update: Update, dryRun: boolean, args: readonly string[]): string {
  const { files, change, gone, stillRed, notes = [] } = update;
  const { green, red, bold } = coloursFor(io.stdout.isTTY);
  const large = !dryRun && files.flatMap(({ changes }) => changes).length > CHANGES_SHOWN;
  const removal = (line: string): string => red(printable(`- ${line}`));
  const diffOf = ({ before, after }: Change): string[] => [
    ...(before === undefined ? [] : [removal(before)]),
    ...after.map((line) => green(printable(`+ ${line}`))),
  ];
  const diffs = files.flatMap(({ name, changes, comments = [] }) => [
    ...(large ? byTestFile(changes) : [...comments.map(removal), ...changes.flatMap(diffOf)]),
    '',
    bold(countsLine(printable(name), changes)),
  ]);
  const lines = [...changeLines(update, dryRun), ...diffs];
  const deleted = change.removed.filter((entry) => gone?.has(entry)).length;
  const fixed = change.removed.length - deleted;
  if (deleted > 0) lines.push(fixed > 0 ? messages.updateRemoved({ fixed, deleted }) : messages.updateAllDeleted());
  if (large) lines.push(messages.updateSeeAll());
  if (files.length === 0) lines.push(update.left?.length ? messages.updateUnchanged() : messages.updateNothing());
  else if (dryRun) lines.push(messages.updateDryRun());
  else if (files.some(({ before }) => !before)) lines.push(messages.updateCreated());
  if (notes.length > 0) lines.push('', ...notes.map(printable));
  if (stillRed.length > 0)
    lines.push('', bold(red(messages.updateStillRed())), ...stillRed.map((reason) => printable(`  ${reason}`)));
  return `${[...lines, ...leftLines(update, args, dryRun)].join('\n')}\n`;
}
