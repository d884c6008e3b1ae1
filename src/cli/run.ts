import type { Choice } from '../launch/choose.js';
import { CollectionError, Collector } from '../launch/collector.js';
import { type Call, conduct } from '../launch/conduct.js';
import { type Job, SCRIPT } from '../launch/job.js';
import { localLaunch, startScript } from '../launch/local.js';
import { Part } from '../launch/part.js';
import { refuseInsideScript } from '../launch/script/package-scripts.js';
import type { Target } from '../launch/targets/target.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { shellQuote } from '../messages/shell.js';
import { loadStream } from '../output/open-stream.js';
import { warn } from '../output/sinks.js';
import { type AllOptions, optionFields, resolveOptions, runFields } from '../project/options.js';
import { abridge } from '../result/text.js';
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

/** `where` is the targets, or else where the output of the one runner goes. */
async function chooseAndRun(
  call: Call,
  operands: readonly string[],
  job: Job,
  where: Target[] | 'inherit' | 'stderr',
): Promise<number> {
  const { root, flags, options } = call;
  const launch = call.script?.launch ?? localLaunch(root);
  let choice: Choice = {};
  try {
    if (operands.length > 0 || options.rerun)
      choice = await (await import('../launch/choose.js')).choose(operands, root, flags, new Collector(launch, job));
  } catch (error) {
    if (!(error instanceof CollectionError)) throw error;
    await conduct(call, [], { complete: false, problems: [error.message], loaded: [] });
    return error.exitCode;
  }
  const { files, tests, inOrder, problems = [] } = choice;
  if (files?.length === 0) {
    return conduct(call, [], {
      complete: true,
      problems,
      filtered: true,
      someFiles: true,
      mayBeEmpty: Boolean(options.rerun),
      loaded: [],
    });
  }

  if (job.seed !== undefined) warn(messages.randomSeed({ seed: job.seed }));
  if (job.provisional || options.targets) warn(messages.provisional());
  const chosen = { ...job, files, tests, inOrder };
  const parts =
    typeof where === 'string'
      ? [new Part(launch, chosen, where)]
      : (await import('../launch/targets/parts.js')).partsOn(where, chosen, root);
  return conduct(call, parts);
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
      provisional: Boolean(options.recheck),
      command: wholeRun(invocation),
      quiet: ['auto', 'brief', 'batch'].includes(options.format),
    };
    const call: Call = {
      root,
      flags,
      options,
      expectations: await loadExpectations(root, options.outcomes, options.baseline),
      annotations: {
        'qmtest.run.command_line': commandLine(invocation),
        ...(options.script && { [SCRIPT]: options.script }),
        ...(seed !== undefined && { 'qmexpect.seed': String(seed) }),
      },
    };

    const output = stdoutTaken ? 'stderr' : 'inherit';
    // Each target runs the script for itself.
    const script = options.script && !targets ? await startScript(root, options.script, output) : undefined;
    try {
      return await chooseAndRun({ ...call, script }, operands, job, targets ?? output);
    } finally {
      await script?.leave(1);
    }
  },
});
