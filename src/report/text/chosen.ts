/** What `summarize` prints of some tests: one group, the backlog, or those that were named. */
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { SEPARATOR } from '../../result/id.js';
import { Result } from '../../result/result.js';
import { originOf, SCRIPT, START_TIME } from '../../result/run.js';
import { howLongAgo } from '../../result/text.js';
import { runnerFlag } from '../../runners/registry.js';
import { type Judged, reasonOf } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { knownBy, type WayToCount } from '../choice.js';
import type { Finding } from '../findings.js';
import { areMany, type Group, groupPrompt, groupsOf } from '../groups.js';
import { commandFor, type Step } from '../next-step.js';
import { knownSentence } from '../notices.js';
import { printable } from '../terminal.js';
import { ROOM, verdictLines } from './closing.js';
import { groupedSection, groupLines } from './grouped.js';
import { diffLines, heading, indent, itemLines, type ItemStyle, problemSections, unexpectedTitle } from './sections.js';

/** `chosen` is the report of the latest results, narrowed to those tests. `last` is that of the last run, whose verdict stands. */
export interface ChosenView {
  readonly chosen: Report;
  readonly last: Report;
  readonly style: ItemStyle;
  /** The flags that made the choice, apart from `--known` and `--group`. */
  readonly flags: readonly string[];
}

/** Past this many characters, the ids of a group are shortened by what they share. */
const IDS_IN_FULL = 3000;
const DIFF_LINES = 12;

function idLines(members: readonly Finding[]): string[] {
  const ids = [...new Set(members.map(({ id }) => id))];
  if (ids.join('\n  ').length <= IDS_IN_FULL) return ids.flatMap((id) => indent(id, 2));
  let above: string[] = [];
  return ids.flatMap((id) => {
    const titles = id.split(SEPARATOR);
    const shared = titles.findIndex((title, depth) => title !== above[depth] || depth === titles.length - 1);
    above = titles.slice(0, -1);
    return titles.slice(shared).flatMap((title, at) => indent(title, 2 + shared + at));
  });
}

/** The command that runs some of the tests again. Results from a file may not be this checkout's, and get none. */
function runStep({ last, flags }: ChosenView, why: string, ...choice: string[]): Step[] {
  if (!last.numberGroups) return [];
  const { annotations } = last.runs[0]!.header;
  const how = annotations[SCRIPT] ? ['--script', annotations[SCRIPT]] : runnerFlag(annotations['qmexpect.runner']);
  return [{ why, command: qmexpectCommand(['run', ...how, ...choice, ...flags.filter((flag) => flag !== '--only')]) }];
}

function ending({ last, style: { colours } }: ChosenView, steps: readonly Step[]): string[] {
  return [
    '',
    ...verdictLines(last, colours, ROOM.few),
    ...steps.flatMap(({ why, command }) => ['', why, `  ${colours.bold(printable(command))}`]),
  ];
}

/** A group's error once, and then its ids. */
export function groupView(view: ChosenView, group: Group, known: boolean): string[] {
  const { members, example, number } = group;
  const { style } = view;
  const diff = example.failure?.get(Result.DIFF);
  const isSkipped = known && example.judged?.result.outcome === 'UNTESTED';
  const choice = [...(known ? ['--known'] : []), '--group', String(number), ...(isSkipped ? ['--unskip'] : [])];
  const body =
    members.length === 1 && example.failure
      ? itemLines(members[0]!, 'all', { ...style, wholeDiff: true })
      : [
          ...groupLines(group, style, []),
          ...(diff ? ['', ...diffLines(diff, style.colours, DIFF_LINES)] : []),
          '',
          ...idLines(members),
        ];
  const title = known ? messages.headingKnown() : unexpectedTitle(view.chosen);
  return [
    ...heading(title, style.colours),
    ...body,
    ...ending(view, example.judged ? runStep(view, messages.nextRunGroup(), ...choice) : []),
  ];
}

export function unexpectedView(view: ChosenView): string[] {
  const { chosen, style } = view;
  const groups = areMany(chosen) ? groupsOf(chosen) : undefined;
  const lines = groups ? groupedSection(chosen, groups, style, Infinity) : problemSections(chosen, 'all', style);
  return [...(lines.length > 0 ? lines : ['', messages.nothingUnexpectedAmong()]), ...ending(view, [])];
}

/** How old the results are that the last run did not bring up to date. */
function ageLines({ chosen, last }: ChosenView): string[] {
  const startOf = ({ result }: Judged): string =>
    originOf(result)?.[START_TIME] ?? chosen.runs[0]!.header.annotations[START_TIME] ?? '';
  const [since = ''] = last.runs.flatMap(({ header }) => header.annotations[START_TIME] ?? []).sort();
  const older = [...chosen.knownFailures, ...chosen.keptOut]
    .map(startOf)
    .filter((start) => start !== '' && start < since);
  return older.length > 0 ? [messages.knownFromBefore({ count: older.length, age: howLongAgo(older.sort()[0]!) })] : [];
}

function backlogSentences(view: ChosenView): string[] {
  const { knownFailures, keptOut, unexpected } = view.chosen;
  const known = {
    count: knownFailures.length,
    unexplained: knownFailures.filter(({ expectation }) => !reasonOf(expectation)).length,
  };
  const marked = keptOut.filter(({ result }) => result.has(Result.INVERTED)).length;
  const fixed = unexpected.filter(({ verdict }) => verdict === 'fixed').length;
  return [
    ...(known.count + keptOut.length > 0
      ? knownSentence({ known })
      : [view.flags.length > 0 ? messages.noKnownAmong() : messages.knownNone()]),
    ...(keptOut.length > marked ? [messages.skippedByEntry({ count: keptOut.length - marked })] : []),
    ...(marked > 0 ? [messages.markedToFail({ count: marked })] : []),
    ...(fixed > 0 ? [messages.knownFixed({ count: fixed })] : []),
    ...ageLines(view),
  ];
}

function countedBy(view: ChosenView, way: WayToCount): { lines: string[]; steps: Step[] } {
  const { chosen, style, flags } = view;
  const more = (why: string, ...choice: string[]): Step => ({
    why,
    command: commandFor(chosen, 'summarize', '--known', ...choice, ...flags),
  });
  if (way === 'cause') {
    const groups = groupsOf(chosen, true);
    const steps = groups[0] ? [more(groupPrompt(groups), '--group', String(groups[0].number))] : [];
    return { lines: groups.flatMap((group) => [...groupLines(group, style), '']), steps };
  }
  const counted = knownBy(chosen, way);
  const nameless = way === 'owner' ? messages.noOwner() : messages.caseNoReason();
  const lines = counted.map(([name, { length }]) => `${String(length).padStart(6)}  ${printable(name || nameless)}`);
  const [first] = counted.find(([name]) => name) ?? [];
  const choice = first && way !== 'reason' && (way === 'owner' ? ['--owner', first.split(' ')[0]!] : ['--only', first]);
  return {
    lines: lines.length > 0 ? [...lines, ''] : [],
    steps: choice ? [more(messages.nextCausesOf(), ...choice)] : [],
  };
}

/** The known failures, counted in one way. */
export function backlogView(view: ChosenView, way: WayToCount): string[] {
  const { chosen, style } = view;
  const { lines, steps } = countedBy(view, way);
  const hasFixed = chosen.unexpected.some(({ verdict }) => verdict === 'fixed');
  const pruning = hasFixed ? [{ why: messages.nextPrune(), command: commandFor(chosen, 'prune', '--known') }] : [];
  return [
    ...heading(messages.headingKnown(), style.colours),
    ...lines,
    ...backlogSentences(view).map((sentence) => `  ${sentence}`),
    ...ending(view, [...pruning, ...steps]),
  ];
}
