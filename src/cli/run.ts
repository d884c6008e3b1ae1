import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { Fields } from '../fields/field.js';
import { BooleanField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { qmexpectCommand, shellQuote } from '../messages/shell.js';
import { addProblemToLastRun, recordNoRun } from '../project/last-run.js';
import { type AllOptions, optionFields, resolveOptions, runFields } from '../project/options.js';
import { openRules } from '../project/rules.js';
import { loadStream } from '../report/open-stream.js';
import { type Check, COMMAND_LINE, SCRIPT } from '../result/run.js';
import { abridge } from '../result/text.js';
import { type Call, isChoosing } from '../run/command/call.js';
import { judgeSource } from '../run/command/pipeline.js';
import { runnerSource } from '../run/command/runner-source.js';
import { HOOK_VARIABLE } from '../run/gate/command-request.js';
import { callingScript } from '../run/gate/header.js';
import { refuseInsideScript } from '../run/script/package-scripts.js';
import type { Target } from '../run/targets/target.js';
import { choiceFields } from './choosing.js';
import { defineCommand, type Invocation } from './command.js';
import { jobOf } from './job.js';

const fields = {
  ...optionFields,
  ...runFields,
  ...choiceFields,
  unskip: new BooleanField({ description: help.optionUnskip }),
};

/** The command as it was typed, but for the values of the context. */
function commandLine({ given, operands, rest }: Invocation<Fields>, command: string): string {
  const flags = given.flatMap(({ name, value, typed }) =>
    name === 'context' ? Object.keys(value as object).flatMap((key) => [typed[0]!, `${key}=...`]) : typed,
  );
  const words = ['qmexpect', command, ...flags, ...operands, ...(rest.length > 0 ? ['--', ...rest] : [])];
  return abridge(words.map(shellQuote).join(' '));
}

/** The arguments that would run every test in the same way. They may be printed, so the context is left out. */
function wholeRun({ given, rest }: Invocation<Fields>, command: string): string[] {
  const flags = given.flatMap(({ name, typed }) =>
    name === 'context' || name === 'rerun' || name in choiceFields ? [] : typed,
  );
  return [command, ...flags, '--', ...rest];
}

/** The same call without `--no-output`, which may also come from package.json or a variable. */
function keepingResults({ given, operands, rest, root }: Invocation<Fields>, command: string): string {
  const flags = given.flatMap(({ name, typed }) => (name === 'context' || name === 'noOutput' ? [] : typed));
  const keep = resolveOptions(root).noOutput ? ['--no-output=false'] : [];
  return qmexpectCommand([command, ...flags, ...keep, ...operands, ...(rest.length > 0 ? ['--', ...rest] : [])]);
}

function refuseConflicts({ flags, rest, options }: Invocation<typeof fields>): void {
  if (flags.noOutput && flags.output)
    throw new InputError(messages.conflict({ one: '--output', other: '--no-output' }));
  if (!options.targets) return;
  if (flags.concurrency) throw new InputError(messages.concurrencyWithTargets());
  if (rest.some((arg) => /^--shard\b/.test(arg)))
    throw new InputError(messages.conflict({ one: '--shard', other: '--targets' }));
}

/** Whether a stream will write to standard output, which the runner must then leave alone. */
async function needsStdout({ output, streams }: AllOptions, base: string, root: string): Promise<boolean> {
  const loaded = await Promise.all(streams.map((descriptor) => loadStream(descriptor, base, root)));
  return output === '-' || loaded.some(({ values }) => Object.values(values).includes('-'));
}

/** The options that change how the tests run, and that a results file records nowhere else. */
const REPEATED_OPTIONS = ['recheck', 'concurrency', 'loadContext', 'targets'];

/** `command` is `run` or `check`. */
export async function callOf(invocation: Invocation<typeof fields>, command: string, check?: Check): Promise<Call> {
  const { flags, given, operands, rest, root, options } = invocation;
  const stdoutTaken = await needsStdout(options, flags.streams ? process.cwd() : root, root);
  const seed = options.seed ?? (options.random ? 1 + Math.floor(Math.random() * (2 ** 31 - 1)) : undefined);
  const repeated = given.flatMap(({ name, typed }) => (REPEATED_OPTIONS.includes(name) ? typed : []));
  const rules = await openRules(root, options, { check });
  const wholeScript = Boolean(options.script) && rest.length === 0 && !isChoosing({ operands, rules, flags });
  return {
    flags,
    operands,
    job: {
      ...jobOf(invocation),
      seed,
      // Whether a failure counts is then decided here, and not in the runner.
      excuseAll: Boolean(options.recheck || options.targets),
      unskip: flags.unskip ? [''] : undefined,
      command: wholeRun(invocation, command),
      quiet: ['auto', 'brief', 'batch'].includes(options.format),
    },
    rules,
    streams: [],
    output: stdoutTaken ? 'stderr' : 'inherit',
    header: {
      start: {
        by: 'qmexpect',
        flags: repeated,
        runnerArgs: rest,
        script: callingScript(root),
        ...(wholeScript && { wholeScript }),
      },
      annotations: {
        [COMMAND_LINE]: commandLine(invocation, command),
        ...(options.script && { [SCRIPT]: options.script }),
        ...(seed !== undefined && { 'qmexpect.seed': String(seed) }),
      },
    },
    keeping: () => keepingResults(invocation, command),
  };
}

/** Runs the tests, reports on them, and returns the exit code. */
export async function runTests(call: Call, targets?: readonly Target[]): Promise<number> {
  // Each target runs the script for itself.
  if (targets || !call.rules.options.script) return judgeSource(call, runnerSource(call, targets));
  const { scriptSource } = await import('../run/script/script-source.js');
  return judgeSource(call, await scriptSource(call));
}

/** After a refusal, which may be of the arguments themselves: what an earlier run wrote must not pass for this one's. */
export function recordRefusal(root: string, args: string[], problem: string): void {
  if (process.env[HOOK_VARIABLE]) return;
  const named = ['output', 'outcomes', 'baseline', 'rerun'] as const;
  const shorts = { output: { short: 'o' }, outcomes: { short: 'O' }, baseline: {}, rerun: {} };
  const options = Object.fromEntries(named.map((name) => [name, { type: 'string' as const, ...shorts[name] }]));
  const { values } = parseArgs({ args, strict: false, options });
  let configured: Partial<AllOptions> = {};
  try {
    configured = resolveOptions(root);
  } catch {
    // That may be the very refusal.
  }
  const [output, ...inputs] = named.map((name) =>
    typeof values[name] === 'string' ? resolve(values[name]) : (configured[name] ?? ''),
  );
  if (!inputs.includes(output!)) recordNoRun([output!], messages.problemRefused({ problem }));
  addProblemToLastRun(root, messages.problemLaterRefused());
}

export const run = defineCommand({
  operands: '[ids…] [-- runner args]',
  fields,
  summary: help.commandRun,
  details: help.detailsRun,
  examples: help.examplesRun,

  async run(invocation) {
    const { options, root } = invocation;
    refuseInsideScript();
    refuseConflicts(invocation);
    const targets = options.targets
      ? await (await import('../run/targets/read.js')).readTargets(options.targets, root)
      : undefined;
    return runTests(await callOf(invocation, 'run'), targets);
  },
});
