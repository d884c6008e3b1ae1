import { existsSync } from 'node:fs';
import { isScript } from '../expectations/entry.js';
import type { Fields, Values } from '../fields/field.js';
import { messages } from '../messages/catalogue.js';
import { type AllOptions, sharedFields } from '../project/options.js';
import { inputFile } from '../project/root.js';
import { warn } from '../report/sinks.js';
import { fileOf, SEPARATOR } from '../result/id.js';
import { PACKAGE, START_TIME, type StoredRun } from '../result/run.js';
import { howLongAgo } from '../result/text.js';

/** A command line, parsed. */
export interface Invocation<Declared extends Fields> {
  /** Only the flags that were given. */
  readonly flags: Partial<Values<Declared>>;
  /** The same in the order given, for options that mix. */
  readonly given: readonly { readonly name: string; readonly value: unknown; readonly typed: readonly string[] }[];
  readonly operands: readonly string[];
  /** What follows `--`. */
  readonly rest: readonly string[];
  readonly root: string;
  /** What package.json, the variables and the flags come to. */
  readonly options: AllOptions;
}

export interface Command<Declared extends Fields = Fields> {
  /** As the usage line shows them. */
  readonly operands: string;
  readonly fields: Declared;
  readonly summary: () => string;
  /** Structured text that follows the summary in the command's own help. */
  readonly details?: () => string;
  readonly examples: () => string;
  /** Returns the exit code: 0 green, 1 red. Throws an `InputError` for 2. */
  run(invocation: Invocation<Declared>): Promise<number>;
}

export function defineCommand<Declared extends Fields>(command: Command<Declared>): Command<Declared> {
  return command;
}

/** The command with the flags that all of them take. */
export function withSharedFlags(command: Command): Command {
  return { ...command, fields: { ...command.fields, messages: sharedFields.messages } };
}

/** Where operands are results files, a test or a test file is an id all the same. A folder may hold results, so it needs `--only`. */
export function isIdOperand(operand: string): boolean {
  return isScript(fileOf(operand)) || (operand.includes(SEPARATOR) && !existsSync(operand));
}

/** The files and flags that decide the verdict, for the commands that we print. */
export function judgingArgs({
  given,
  operands,
  rest,
}: Pick<Invocation<Fields>, 'given' | 'operands' | 'rest'>): string[] {
  const valuesOf = (wanted: string): unknown[] => given.flatMap(({ name, value }) => (name === wanted ? [value] : []));
  const [baseline, failOn] = [valuesOf('baseline').at(-1) as string | undefined, valuesOf('failOn').flat()];
  return [
    ...[...operands.filter((operand) => !isIdOperand(operand)), ...rest].map((file) =>
      file.startsWith('-') ? `./${file}` : file,
    ),
    ...given.flatMap(({ name, typed }) => (name === 'outcomes' || name === 'annotations' ? typed : [])),
    ...(baseline ? [`--baseline=${inputFile(baseline).name}`] : []),
    ...(valuesOf('strict').at(-1) ? ['--strict'] : []),
    ...(valuesOf('against').length > 0 ? [`--against=${String(valuesOf('against').at(-1))}`] : []),
    ...(failOn.length > 0 ? [`--fail-on=${failOn.join(',')}`] : []),
  ];
}

/** Says which results are being read, where the command line names none. */
export function sayWhichRuns(runs: readonly StoredRun[]): void {
  for (const { source: file, header } of runs) {
    const time = header.annotations[START_TIME] ?? '?';
    const age = PACKAGE in header.annotations && time !== '?' ? ` (${howLongAgo(time)})` : '';
    warn(messages.readingLastRun({ file, time: time + age }));
  }
}
