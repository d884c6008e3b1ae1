import { resolve } from 'node:path';
import { BooleanField, IntegerField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { optionFields } from '../project/options.js';
import { openRules } from '../project/rules.js';
import { openWithOptions } from '../project/stored-runs.js';
import { jsonStream } from '../report/json.js';
import { Outputs } from '../report/outputs.js';
import { judgeRuns } from '../report/run.js';
import { processSink, warn } from '../report/sinks.js';
import { printGroup, printKnown } from '../report/text/one-group.js';
import { TextStream } from '../report/text/text.js';
import { type Check, mergeHeaders } from '../result/run.js';
import { defineCommand, type Invocation, judgingArgs, sayWhichRuns } from './command.js';

const fields = {
  ...optionFields,
  json: new BooleanField({ description: help.optionJson }),
  known: new BooleanField({ description: help.optionShowKnown }),
  group: new IntegerField({ description: messages.optionGroup, valueName: 'N' }),
};

/** Judges stored runs, and returns the exit code. Without `check`, they are compared with a base if they were when they ran. */
export async function reportOnStored(invocation: Invocation<typeof fields>, check?: Check): Promise<number> {
  const { flags, operands, rest } = invocation;
  const { json, group, known = false } = flags;
  if (json && group !== undefined) throw new InputError(messages.conflict({ one: '--json', other: '--group' }));
  const files = [...operands, ...rest];
  const { root, runs, options } = await openWithOptions(invocation, files);
  if (files.length === 0) sayWhichRuns(runs);
  const { outcomes, baseline } = options;
  const rules = await openRules(root, options, {
    check: check ?? mergeHeaders(runs.map(({ header }) => header)).check,
  });

  const outputs = new Outputs(root, [outcomes, baseline, ...runs.map(({ source }) => resolve(source))]);
  // A configured `output` is where live runs go. Only the flag asks for a conversion.
  await outputs.addRequested({ streams: options.streams, output: flags.output ?? '' }, process.cwd());
  const screen = processSink(outputs.usesStdout ? process.stderr : process.stdout);
  const whole = group === undefined && (json || !known);
  if (whole)
    outputs.add('text', json ? jsonStream(screen, known) : new TextStream(screen, options.format, 'stored', root));

  const report = await judgeRuns(runs, {
    ...rules,
    outputs,
    args: judgingArgs(invocation),
    keepKnown: known,
  });
  if (group !== undefined) printGroup(report, group, known, screen, root);
  else if (!whole) printKnown(report, screen, root);
  else if (options.format === 'none') report.faults.forEach(warn);
  return report.reasons.length > 0 ? 1 : 0;
}

export const summarize = defineCommand({
  operands: '[files…]',
  fields,
  summary: help.commandSummarize,
  examples: help.examplesSummarize,

  run: (invocation) => reportOnStored(invocation),
});
