import { flagName } from '../fields/sources.js';
import { help } from '../messages/catalogue.js';
import type { Command } from './command.js';

const WIDTH = 100;

function table(rows: readonly (readonly [string, string])[]): string {
  const column = Math.max(...rows.map(([left]) => left.length)) + 4;
  const wrap = new RegExp(`\\S.{0,${WIDTH - column - 1}}(?=\\s|$)|\\S+`, 'g');
  return rows
    .map(([left, right]) => `  ${left}`.padEnd(column) + (right.match(wrap) ?? []).join(`\n${' '.repeat(column)}`))
    .join('\n');
}

export function commandHelp(name: string, { operands, fields, summary, examples }: Command): string {
  const options = Object.entries(fields).map(([key, field]) => {
    const { short, valueName } = field.spec;
    return [
      `${short ? `-${short}, ` : '    '}--${flagName(key, field)}${valueName ? ` ${valueName}` : ''}`,
      field.description,
    ] as const;
  });
  return help.pageCommand({
    usage: `${name} [options] ${operands}`.trim(),
    summary: summary(),
    options: table(options),
    examples: examples().replace(/^/gm, '  '),
  });
}

export function mainHelp(commands: Readonly<Record<string, Command>>): string {
  return help.pageMain({ commands: table(Object.entries(commands).map(([name, { summary }]) => [name, summary()])) });
}
