import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ListField, PairsField, SetField } from '../fields/collections.js';
import type { Values } from '../fields/field.js';
import { BooleanField, EnumerationField, PathField, TextField } from '../fields/scalars.js';
import { combine, fromObject, fromVariables } from '../fields/sources.js';
import { readText } from '../formats/text-file.js';
import { help, type MessageOverrides, messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { overrideMessages, parseDiagnostics, type Rewording } from '../messages/overrides.js';
import { RUNNER_NAMES } from '../runners/registry.js';
import { OPTIONAL_VERDICTS } from '../verdict/judge.js';
import { FORMATS, MessagesField, OutcomesField, RangeField, SuitesField } from './option-fields.js';
import { inputFile, readManifest } from './root.js';

function rewordingsIn(overrides: object, file: string): Rewording[] {
  return Object.entries(overrides).map(([tag, override]: [string, unknown]) => ({ tag, override, place: { file } }));
}

function readRewordings(path: string): Rewording[] {
  const file = inputFile(path);
  if (!/\.(?:[cm]?[jt]s|json)$/.test(path) || !existsSync(file.path))
    return parseDiagnostics(readText(file), file.name);
  let exported: { default?: object };
  try {
    // Not `import()`: the gate must know its words before it says anything.
    exported = createRequire(file.path)(file.path) as typeof exported;
  } catch (error) {
    throw new InputError(messages.moduleUnloadable({ detail: errorMessage(error) }), { file: file.name });
  }
  return rewordingsIn(exported.default ?? exported, file.name);
}

let isFixed = false;

/** Rewords the catalogue from a diagnostics file, a module, or an object of templates and functions by tag. */
export function loadMessages(source: string | MessageOverrides): void {
  if (!isFixed)
    overrideMessages(typeof source === 'string' ? readRewordings(source) : rewordingsIn(source, 'messages'));
}

/** Rewords it for the rest of the process, as a flag does, whatever a config says later. */
export function loadMessagesForGood(file: string): void {
  loadMessages(file);
  isFixed = true;
}

/** Goes back to the catalogue's own words. */
export function forgetMessages(): void {
  isFixed = false;
  overrideMessages([]);
}

/** The options of the gate. Each is a key in a config, a `QMEXPECT_*` variable and a flag. */
export const optionFields = {
  outcomes: new OutcomesField({ description: help.optionOutcomes, short: 'O', valueName: 'FILE' }),
  baseline: new PathField({ description: help.optionBaseline, valueName: 'FILE' }),
  output: new PathField({ description: help.optionOutput, short: 'o', valueName: 'FILE' }),
  format: new EnumerationField(FORMATS, { description: help.optionFormat, short: 'f', valueName: 'FORMAT' }),
  failOn: new SetField(new EnumerationField([...OPTIONAL_VERDICTS, 'regression', 'all']), {
    description: help.optionFailOn,
    valueName: 'VERDICTS',
  }),
  strict: new BooleanField({ description: help.optionStrict }),
  against: new TextField({ description: help.optionAgainst, valueName: 'REV' }),
  annotations: new PairsField({
    description: help.optionAnnotations,
    flag: 'annotate',
    short: 'a',
    valueName: 'NAME=VALUE',
  }),
  streams: new ListField(new TextField(), {
    description: help.optionStreams,
    flag: 'result-stream',
    valueName: 'DESCRIPTOR',
  }),
};

/** Options that every command heeds. */
export const sharedFields = {
  messages: new MessagesField({ description: help.optionMessages, valueName: 'FILE', rare: true }),
  suites: new SuitesField({ description: help.optionSuites }),
};

/** Options of `qmexpect run` alone. It needs them before the runner starts, so a reporter cannot have them. */
export const runFields = {
  script: new TextField({ description: help.optionScript, valueName: 'NAME' }),
  keepGoing: new BooleanField({ description: help.optionKeepGoing }),
  context: new PairsField({ description: help.optionContext, short: 'c', valueName: 'NAME=VALUE', rare: true }),
  loadContext: new ListField(new PathField(), {
    description: help.optionLoadContext,
    short: 'C',
    valueName: 'FILE',
    rare: true,
  }),
  concurrency: new RangeField(1, { description: help.optionConcurrency, short: 'j', valueName: 'N' }),
  noOutput: new BooleanField({ description: help.optionNoOutput, rare: true }),
  random: new BooleanField({ description: help.optionRandom }),
  seed: new RangeField(0, { description: help.optionSeed, valueName: 'N', rare: true }),
  rerun: new PathField({ description: help.optionRerun, valueName: 'FILE' }),
  recheck: new RangeField(0, { description: help.optionRecheck, valueName: 'N' }),
  targets: new PathField({ description: help.optionTargets, short: 'T', valueName: 'FILE', rare: true }),
  runner: new EnumerationField(['auto', ...RUNNER_NAMES], { description: help.optionRunner, valueName: 'NAME' }),
};

/** A team's rules for its list, which `qmexpect lint` checks. */
export const lintFields = {
  requireReason: new BooleanField({ description: help.optionRequireReason }),
  maxDays: new RangeField(0, { description: help.optionMaxDays, valueName: 'N' }),
};

const reporterFields = { ...optionFields, ...sharedFields };
export const allFields = { ...reporterFields, ...runFields, ...lintFields };

/** The options of the gate. */
export type Options = Values<typeof optionFields>;

export type AllOptions = Values<typeof allFields>;

/** Options as a config gives them to the reporter. */
export type UserOptions = Partial<
  Omit<Values<typeof reporterFields>, 'failOn'> & { failOn: Options['failOn'] | 'all' }
>;

function reporterOptions(root: string, reporter: unknown): Partial<AllOptions> {
  for (const name of Object.keys(reporter ?? {})) {
    if (Object.hasOwn(runFields, name)) throw new InputError(messages.onlyForRun({ name }));
    if (Object.hasOwn(lintFields, name)) throw new InputError(messages.onlyForLint({ name }));
  }
  return fromObject(reporterFields, reporter, 'qmexpect', root);
}

/** However many ways a config names the gate, one acts for all. Of two that give an option, the earlier wins. */
export function mergeGateOptions(each: readonly unknown[]): unknown {
  return Object.assign({}, ...each.toReversed());
}

/** The options as variables and flags alone set them. */
export function givenOptions(flags: Partial<AllOptions>): AllOptions {
  return combine(allFields, [fromVariables(allFields, process.env, process.cwd()), flags]);
}

/**
 * From the weakest source to the strongest: package.json, the reporter's options, what a stored run `recorded`,
 * variables, flags. From here on, messages are worded as the options say.
 */
export function resolveOptions(
  root: string,
  reporter?: unknown,
  flags: Partial<AllOptions> = {},
  recorded: Partial<AllOptions> = {},
): AllOptions {
  const options = combine(allFields, [
    fromObject(allFields, readManifest(root).qmexpect, inputFile(join(root, 'package.json')).name, root),
    reporterOptions(root, reporter),
    recorded,
    fromVariables(allFields, process.env, process.cwd()),
    flags,
  ]);
  if (options.messages) loadMessages(options.messages);
  return options;
}
