import { resolve } from 'node:path';
import { BooleanField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { Outputs } from '../output/outputs.js';
import { judgeRuns } from '../output/run.js';
import { processSink, warn } from '../output/sinks.js';
import { optionFields, resolveOptions } from '../project/options.js';
import { START_TIME } from '../result/run.js';
import { loadExpectations, namedOutcomes } from '../store/load-expectations.js';
import { openStoredRuns } from '../store/stored-runs.js';
import { jsonStream } from '../streams/json.js';
import { TextStream } from '../streams/text/text.js';
import { defineCommand } from './command.js';

export const summarize = defineCommand({
  operands: '[files…]',
  fields: { ...optionFields, json: new BooleanField({ description: help.optionJson }) },
  summary: help.commandSummarize,
  examples: help.examplesSummarize,

  async run({ flags, operands, rest, root }) {
    const options = resolveOptions(root, undefined, flags);
    const files = [...operands, ...rest];
    const runs = await openStoredRuns(root, files, options.annotations);
    for (const { source, header } of files.length > 0 ? [] : runs) {
      warn(messages.readingLastRun({ file: source, time: header.annotations[START_TIME] ?? '?' }));
    }
    const outcomes = namedOutcomes(root, options.outcomes, runs);
    const expectations = await loadExpectations(root, outcomes);

    const outputs = new Outputs(root, [outcomes, ...runs.map(({ source }) => resolve(source))]);
    // A configured `output` is where live runs go. Only the flag asks for a conversion.
    await outputs.addRequested({ streams: options.streams, output: flags.output ?? '' }, process.cwd());
    const screen = processSink(outputs.usesStdout ? process.stderr : process.stdout);
    outputs.addLast('text', flags.json ? jsonStream(screen) : new TextStream(screen, options.format, 'stored', root));

    const { reasons, faults } = await judgeRuns(runs, { root, expectations, failOn: options.failOn, outputs });
    if (options.format === 'none') faults.forEach(warn);
    return reasons.length > 0 ? 1 : 0;
  },
});
