import type { Field } from '../fields/field.js';
import { flagName } from '../fields/sources.js';
import { help } from '../messages/catalogue.js';
import { io } from '../messages/io.js';
import { parseStructured, toTerminal } from '../messages/structured.js';
import { coloursFor } from '../report/terminal.js';
import { check } from './check.js';
import { type Command, withSharedFlags } from './command.js';
import { guiCommands } from './gui.js';
import { ls } from './ls.js';
import { resolveCommand } from './resolve.js';
import { run } from './run.js';
import { summarize } from './summarize.js';
import { updateCommands } from './update-commands.js';
import { why } from './why.js';

const WIDTH = 100;

function table(rows: readonly (readonly [string, string])[]): string {
  const column = Math.max(...rows.map(([left]) => left.length)) + 4;
  const wrap = new RegExp(`\\S.{0,${WIDTH - column - 1}}(?=\\s|$)|\\S+`, 'g');
  return rows
    .map(([left, right]) => `  ${left}`.padEnd(column) + (right.match(wrap) ?? []).join(`\n${' '.repeat(column)}`))
    .join('\n');
}

/** As in `-O, --outcomes FILE`. */
export function flagUsage(name: string, field: Field<unknown>): string {
  const { short, valueName } = field.spec;
  return `${short ? `-${short}, ` : ''}--${flagName(name, field)}${valueName ? ` ${valueName}` : ''}`;
}

export function commandHelp(name: string, { operands, fields, summary, details, examples }: Command): string {
  const rare = Object.entries(fields).flatMap(([key, field]) => (field.spec.rare ? `--${flagName(key, field)}` : []));
  const options = Object.entries(fields)
    .filter(([, { spec }]) => !spec.rare)
    .map(([key, field]) => [(field.spec.short ? '' : '    ') + flagUsage(key, field), field.description] as const);
  const colours = coloursFor(io.stdout.isTTY);
  const about = parseStructured(`${summary()}\n\n${details?.() ?? ''}`);
  return help.pageCommand({
    usage: `${name} [options] ${operands}`.trim(),
    summary: toTerminal(about, { width: WIDTH, colours: colours.isColorSupported ? colours : undefined }),
    options: `${table(options)}\n\n  ${help.pageRare({ flags: rare.join(', ') })}`,
    examples: examples().replace(/^/gm, '  '),
  });
}

export function mainHelp(commands: Readonly<Record<string, Command>>): string {
  return help.pageMain({ commands: table(Object.entries(commands).map(([name, { summary }]) => [name, summary()])) });
}

/** Every command by name. */
export const commands: Readonly<Record<string, Command>> = Object.fromEntries(
  Object.entries<Command>({
    run,
    check,
    summarize,
    why,
    ...updateCommands,
    resolve: resolveCommand,
    ls,
    ...guiCommands,
  }).map(([name, command]) => [name, withSharedFlags(command)]),
);
