import { BooleanField, TextField } from '../fields/scalars.js';
import { labelsOf } from '../run/command/choose.js';
import { exitCodeOf, interruption } from '../run/process/children.js';
import { help } from '../messages/catalogue.js';
import { optionFields, runFields } from '../project/options.js';
import { defineCommand } from './command.js';
import { jobOf } from './job.js';

export const why = defineCommand({
  operands: '[ids…] [-- runner args]',
  fields: {
    since: new TextField({ description: help.optionSince, valueName: 'REV' }),
    json: new BooleanField({ description: help.optionWhyJson }),
    outcomes: optionFields.outcomes,
    baseline: optionFields.baseline,
    context: runFields.context,
    loadContext: runFields.loadContext,
    runner: runFields.runner,
    script: runFields.script,
  },
  summary: help.commandWhy,
  details: help.detailsWhy,
  examples: help.examplesWhy,

  async run(invocation) {
    const { flags, operands, root, options } = invocation;
    const { why: diagnose } = await import('../why/why.js');
    await diagnose({
      root,
      flags,
      options,
      labels: labelsOf(operands, root, options),
      since: flags.since ?? '',
      job: jobOf(invocation),
      scriptChosen: flags.script !== undefined,
      json: flags.json ?? false,
    });
    const signal = interruption();
    return signal ? exitCodeOf({ status: null, signal }) : 0;
  },
});
