import { refuse } from '../fields/field.js';
import { BooleanField, IntegerField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { io } from '../messages/io.js';
import { optionFields, runFields } from '../project/options.js';
import { type Command, defineCommand } from './command.js';

class PortField extends IntegerField {
  override validate(value: unknown): number {
    const port = super.validate(value);
    return port >= 0 && port <= 65_535 ? port : refuse(messages.guiBadPort, value);
  }
}

const gui = defineCommand({
  operands: '[files…] [-- runner args]',
  fields: {
    port: new PortField({ description: help.optionPort, valueName: 'N' }),
    noBrowser: new BooleanField({ description: help.optionNoBrowser }),
    outcomes: optionFields.outcomes,
    baseline: optionFields.baseline,
    failOn: optionFields.failOn,
    annotations: optionFields.annotations,
    runner: runFields.runner,
    script: runFields.script,
  },
  summary: help.commandGui,
  examples: help.examplesGui,

  async run({ flags, operands, rest, root, options }) {
    const { startGui, openBrowser } = await import('../gui/server.js');

    const server = await startGui({ root, flags, options, files: operands, runnerArgs: rest }, flags.port ?? 0);
    const ended = new Promise((settle) => ['SIGINT', 'SIGTERM', 'SIGHUP'].forEach((name) => process.on(name, settle)));
    io.stdout.write(`${messages.guiAddress({ address: server.address })}\n`);
    if (!flags.noBrowser) openBrowser(root, server.address);
    await ended;
    await server.close();
    return 0;
  },
});

export const guiCommands: Readonly<Record<string, Command>> = { gui };
