import { type Command, withSharedFlags } from './command.js';
import { guiCommands } from './gui.js';
import { ls } from './ls.js';
import { run } from './run.js';
import { summarize } from './summarize.js';
import { updateCommands } from './update-commands.js';
import { why } from './why.js';

/** Every command by name. */
export const commands: Readonly<Record<string, Command>> = Object.fromEntries(
  Object.entries<Command>({ run, summarize, why, ...updateCommands, ls, ...guiCommands }).map(([name, command]) => [
    name,
    withSharedFlags(command),
  ]),
);
