#!/usr/bin/env node
import { messages } from '../messages/catalogue.js';
import { explain, InputError } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import { raiseExitCode } from '../run/exit-watch.js';
import { VERSION } from '../run/header.js';
import { findRoot } from '../run/root.js';
import { warn } from '../run/sinks.js';
import type { Command } from './command.js';
import { parseFlags } from './flags.js';
import { guiCommands } from './gui.js';
import { commandHelp, mainHelp } from './help.js';
import { summarize } from './summarize.js';
import { updateCommands } from './update-commands.js';

const commands: Readonly<Record<string, Command>> = { summarize, ...updateCommands, ...guiCommands };

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return 0;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--version' || name === '-v') return print(VERSION);
  if (name === 'help' && args[0]) return main([args[0], '--help']);
  if (name === '--help' || name === '-h' || name === 'help') return print(mainHelp(commands));
  if (name === undefined) {
    process.stderr.write(`${mainHelp(commands)}\n`);
    return 2;
  }
  if (!Object.hasOwn(commands, name)) {
    throw new InputError(withSuggestion(messages.unknownCommand({ name }), name, Object.keys(commands)));
  }
  const command = commands[name]!;
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (own.includes('--help') || own.includes('-h')) return print(commandHelp(name, command));
  return command.run({ ...parseFlags(command.fields, args), root: findRoot(process.cwd()) });
}

let closed = false;
process.stdout.on('error', () => {
  if (!closed) warn(messages.outputClosed());
  closed = true;
  raiseExitCode();
});

main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code || Number(closed)),
  (error: unknown) => {
    warn(explain(error));
    process.exitCode = 2;
  },
);
// If a promise never settles, Node exits with this.
process.exitCode = 2;
