import { resolve } from 'node:path';
import { BooleanField, EnumerationField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { optionFields } from '../project/options.js';
import { openRules, type Rules } from '../project/rules.js';
import { openWithOptions } from '../project/stored-runs.js';
import {
  chosenTests,
  groupNumbered,
  judgeLatest,
  knownBy,
  narrowedTo,
  WAYS_TO_COUNT,
  type WayToCount,
} from '../report/choice.js';
import type { Finding } from '../report/findings.js';
import { groupsOf } from '../report/groups.js';
import { jsonOf, jsonStream } from '../report/json.js';
import { Outputs } from '../report/outputs.js';
import { judgeRuns } from '../report/run.js';
import { processSink, warn } from '../report/sinks.js';
import { coloursFor } from '../report/terminal.js';
import { backlogView, groupView, unexpectedView } from '../report/text/chosen.js';
import type { ItemStyle } from '../report/text/sections.js';
import { TextStream } from '../report/text/text.js';
import { isWhole } from '../result/coverage.js';
import { type Check, mergeHeaders } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { labelsOf } from '../run/command/choose.js';
import type { Report } from '../verdict/report.js';
import { choiceFields, filesAndIds, onlyField } from './choosing.js';
import { defineCommand, type Invocation, judgingArgs, sayWhichRuns } from './command.js';

const fields = {
  ...optionFields,
  json: new BooleanField({ description: help.optionJson }),
  ...choiceFields,
  known: new BooleanField({ description: help.optionShowKnown }),
  only: onlyField,
  by: new EnumerationField(WAYS_TO_COUNT, { description: help.optionBy, valueName: 'WHAT' }),
};

type Summarizing = Invocation<typeof fields>;

function groupsAsData(chosen: Report, known: boolean, way: WayToCount): object[] {
  const idsOf = (members: readonly Finding[]): string[] => members.map(({ id }) => id);
  if (way !== 'cause') return knownBy(chosen, way).map(([name, members]) => ({ name, ids: idsOf(members) }));
  return groupsOf(chosen, known).map(({ number, example: { label, cause }, location, thrownAt, members }) => {
    return { number, label, cause, location, thrownAt, ids: idsOf(members) };
  });
}

/** What is known of the chosen tests, which the last run need not have had. Its verdict stands all the same. */
async function describeChosen(invocation: Summarizing, rules: Rules, last: Report, style: ItemStyle): Promise<string> {
  const { flags } = invocation;
  const { json, group, owner, by = 'cause', known = flags.by !== undefined } = flags;
  const { files, ids } = filesAndIds(invocation);
  const latest = files.length > 0 || isWhole(last.runs) ? last : await judgeLatest(rules.root, flags, last.args);
  // Every group gets its number before any is left out.
  groupsOf(latest, known);
  const members =
    group === undefined ? undefined : new Set(groupNumbered(latest, group, known).members.map(({ id }) => id));
  const owned = await chosenTests(rules, { owner }, async () => latest);
  const named = ids.length > 0 ? labelSelection(labelsOf(ids, rules.root, rules.options)) : undefined;
  const chosen = narrowedTo(latest, (id) => [named, members, owned].every((some) => some?.has(id) ?? true));

  if (json) {
    const { knownFailures, keptOut } = chosen;
    const { unexpected, stale, renames, notices } = (named ?? members ?? owned) ? chosen : last;
    const document = { ...last, knownFailures, keptOut, unexpected, stale, renames, notices };
    return jsonOf(document, known, { groups: groupsAsData(chosen, known, by) });
  }
  const view = {
    chosen,
    last,
    style,
    flags: [...ids.flatMap((id) => ['--only', id]), ...(owner === undefined ? [] : ['--owner', owner])],
  };
  const [only] = members ? groupsOf(chosen, known) : [];
  const lines = only
    ? groupView(view, { ...only, number: group! }, known)
    : known
      ? backlogView(view, by)
      : unexpectedView(view);
  return `${lines.join('\n')}\n`;
}

/** Judges stored runs, and returns the exit code. Without `check`, they are compared with a base if they were when they ran. */
export async function reportOnStored(invocation: Summarizing, check?: Check): Promise<number> {
  const { flags } = invocation;
  if (flags.group !== undefined && (flags.by ?? 'cause') !== 'cause')
    throw new InputError(messages.conflict({ one: '--group', other: '--by' }));
  const { files, ids } = filesAndIds(invocation);
  const { root, runs, options } = await openWithOptions(invocation, files);
  if (files.length === 0) sayWhichRuns(runs);
  const rules = await openRules(root, options, {
    check: check ?? mergeHeaders(runs.map(({ header }) => header)).check,
  });

  const outputs = new Outputs(root, [options.outcomes, options.baseline, ...runs.map(({ source }) => resolve(source))]);
  // A configured `output` is where live runs go. Only the flag asks for a conversion.
  await outputs.addRequested({ streams: options.streams, output: flags.output ?? '' }, process.cwd());
  const screen = processSink(outputs.usesStdout ? io.stderr : io.stdout);
  const isChoosing = flags.known || ids.length > 0 || (flags.group ?? flags.owner ?? flags.by) !== undefined;
  if (!isChoosing)
    outputs.add('text', flags.json ? jsonStream(screen) : new TextStream(screen, options.format, 'stored', root));

  const report = await judgeRuns(runs, {
    ...rules,
    outputs,
    args: judgingArgs(invocation),
    keepKnown: isChoosing,
    isInStore: files.length === 0,
  });
  const style = { colours: coloursFor(screen.terminal), root, tracebackShown: false };
  if (isChoosing) screen.write(await describeChosen(invocation, rules, report, style));
  else if (options.format === 'none') report.faults.forEach(warn);
  return report.reasons.length > 0 ? 1 : 0;
}

export const summarize = defineCommand({
  operands: '[files…] [ids…]',
  fields,
  summary: help.commandSummarize,
  examples: help.examplesSummarize,
  run: (invocation) => reportOnStored(invocation),
});
