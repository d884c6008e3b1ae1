import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

import { SCRIPT } from '../result/run.js';
import type { Choice } from '../launch/command/choose.js';
import { CollectionError, Collector } from '../launch/command/collector.js';
import { type Call, judgeAndReport } from '../launch/command/judge-and-report.js';
import { Share } from '../launch/command/share.js';
import type { Host, Job, Output } from '../launch/job.js';
import { hostsFor } from '../launch/process/local-host.js';
import { HOOK_VARIABLE } from '../launch/script/hook-variables.js';
import { refuseInsideScript } from '../launch/script/package-scripts.js';
import type { Target } from '../launch/targets/target.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { qmexpectCommand, shellQuote } from '../messages/shell.js';
import { loadStream } from '../output/open-stream.js';
import { warn } from '../output/sinks.js';
import { type AllOptions, optionFields, resolveOptions, runFields } from '../project/options.js';
import { fileOf } from '../result/id.js';
import { abridge } from '../result/text.js';
import { addProblemToLastRun, recordNoRun } from '../store/last-run.js';
import { loadExpectations } from '../store/load-expectations.js';
import { defineCommand, type Invocation } from './command.js';
import { jobOf } from './job.js';

const fields = { ...optionFields, ...runFields };

/** The command as it was typed, but for the values of the context. */
function commandLine({ given, operands, rest }: Invocation<typeof fields>): string {
  const flags = given.flatMap(({ name, value, typed }) =>
    name === 'context' ? Object.keys(value as object).flatMap((key) => [typed[0]!, `${key}=...`]) : typed,
  );
  const words = ['qmexpect', 'run', ...flags, ...operands, ...(rest.length > 0 ? ['--', ...rest] : [])];
  return abridge(words.map(shellQuote).join(' '));
}

/** The arguments that would run every test in the same way. They may be printed, so the context is left out. */
function wholeRun({ given, rest }: Invocation<typeof fields>): string[] {
  const flags = given.flatMap(({ name, typed }) => (name === 'context' || name === 'rerun' ? [] : typed));
  return ['run', ...flags, '--', ...rest];
}

/** The same call without `--no-output`, which may also come from package.json or a variable. */
function keepingResults({ given, operands, rest, root }: Invocation<typeof fields>): string {
  const flags = given.flatMap(({ name, typed }) => (name === 'context' || name === 'noOutput' ? [] : typed));
  const keep = resolveOptions(root).noOutput ? ['--no-output=false'] : [];
  return qmexpectCommand(['run', ...flags, ...keep, ...operands, ...(rest.length > 0 ? ['--', ...rest] : [])]);
}

function refuseConflicts({ flags, rest }: Invocation<typeof fields>, options: AllOptions): void {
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

/** `output` is where that of the one runner goes, if there are no `targets`. */
async function chooseAndRun(
  call: Call,
  operands: readonly string[],
  job: Job,
  output: Output,
  targets?: Target[],
): Promise<number> {
  const { root, options } = call;
  const choosing = operands.length > 0 || Boolean(options.rerun);
  if (options.script && !choosing && !targets) {
    announce(job, options);
    return (await import('../launch/command/judge-script.js')).judgeScript(call, job, output);
  }
  const labels =
    operands.length > 0 ? (await import('../launch/command/choose.js')).labelsOf(operands, root, options) : [''];
  // Each target runs the script for itself.
  const hosts = await hostsFor(root, choosing ? options.script : undefined, labels, output);
  try {
    return await runOn(hosts, call, operands, job, targets ?? output);
  } finally {
    await Promise.all(hosts.map((host) => host.finish(1)));
  }
}

function announce({ seed, excuseAll }: Job, { targets }: AllOptions): void {
  if (seed !== undefined) warn(messages.randomSeed({ seed }));
  if (excuseAll || targets) warn(messages.provisional());
}

async function runOn(
  hosts: readonly Host[],
  call: Call,
  operands: readonly string[],
  job: Job,
  where: Target[] | Output,
): Promise<number> {
  const { root, flags, options } = call;
  let choice: Choice = {};
  const collector = new Collector(hosts, job);
  try {
    if (operands.length > 0 || options.rerun)
      choice = await (await import('../launch/command/choose.js')).choose(operands, root, flags, collector);
  } catch (error) {
    if (!(error instanceof CollectionError)) throw error;
    await judgeAndReport(call, [], { complete: false, problems: [error.message], loaded: [] });
    return error.exitCode;
  }
  const { files, tests, inOrder, problems = [] } = choice;
  if (files?.length === 0) {
    const partial = { filtered: true, someFiles: true, mayBeEmpty: Boolean(options.rerun) };
    return judgeAndReport(call, [], { complete: true, problems, loaded: [], ...partial });
  }

  announce(job, options);
  const chosen = { ...job, files, tests, inOrder };
  if (!Array.isArray(where)) {
    const shares = hosts.flatMap((host) => {
      const has = (id: string): boolean => hosts.length === 1 || collector.filesOf.get(host)!.has(fileOf(id));
      const own = { ...chosen, files: files?.filter(has), tests: tests?.filter(has) };
      return own.files?.length === 0 ? [] : new Share(host, own, where);
    });
    return judgeAndReport(call, shares);
  }
  await Promise.all(hosts.map((host) => host.finish(1)));
  return judgeAndReport(call, await (await import('../launch/targets/remote.js')).sharesOn(where, chosen, root));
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
    const { flags, operands, root } = invocation;
    const options = resolveOptions(root, undefined, flags);
    refuseInsideScript();
    refuseConflicts(invocation, options);
    const stdoutTaken = await needsStdout(options, flags.streams ? process.cwd() : root, root);
    const targets = options.targets
      ? await (await import('../launch/targets/read.js')).readTargets(options.targets, root)
      : undefined;

    const seed = options.seed ?? (options.random ? 1 + Math.floor(Math.random() * (2 ** 31 - 1)) : undefined);
    const job: Job = {
      ...jobOf(invocation, options),
      seed,
      excuseAll: Boolean(options.recheck),
      command: wholeRun(invocation),
      quiet: ['auto', 'brief', 'batch'].includes(options.format),
    };
    const call: Call = {
      root,
      flags,
      options,
      keeping: () => keepingResults(invocation),
      expectations: await loadExpectations(root, options.outcomes, options.baseline),
      annotations: {
        'qmtest.run.command_line': commandLine(invocation),
        ...(options.script && { [SCRIPT]: options.script }),
        ...(seed !== undefined && { 'qmexpect.seed': String(seed) }),
      },
    };

    return chooseAndRun(call, operands, job, stdoutTaken ? 'stderr' : 'inherit', targets);
  },
});
