import { existsSync, realpathSync } from 'node:fs';
import { atCommit } from '../check/at-commit.js';
import { type BaseCommit, findBase, isCheckedOut } from '../check/find-base.js';
import { isKept, keepResults, keptPath } from '../check/kept-results.js';
import { isLabel } from '../expectations/legs.js';
import { BooleanField, PathField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError, isInputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { qmexpectCommand } from '../messages/shell.js';
import { commitOf } from '../project/git.js';
import { RangeField } from '../project/option-fields.js';
import { type AllOptions, givenOptions, optionFields, resolveOptions, runFields } from '../project/options.js';
import { openStoredRuns } from '../project/stored-runs.js';
import { jsonStream } from '../report/json.js';
import { processSink, warn } from '../report/sinks.js';
import type { Stream } from '../report/stream.js';
import { pathFrom } from '../result/paths.js';
import { type Check, COMMIT, nameOfBase } from '../result/run.js';
import type { Call } from '../run/command/call.js';
import { exitCodeOf, interruption } from '../run/process/children.js';
import { refuseInsideScript } from '../run/script/package-scripts.js';
import { OutputTail } from '../why/output-tail.js';
import { defineCommand, type Invocation } from './command.js';
import { jobOf } from './job.js';
import { callOf, runTests } from './run.js';

// The base takes the place of `against`. The other two run tests that the base would not.
const { against: _against, rerun: _rerun, targets: _targets, ...fieldsOfRun } = { ...optionFields, ...runFields };

const fields = {
  base: new TextField({ description: help.optionBase, valueName: 'REV' }),
  allowGrowth: new BooleanField({ description: help.optionAllowGrowth }),
  repeat: new RangeField(1, { description: help.optionRepeat, valueName: 'N' }),
  json: new BooleanField({ description: help.optionCheckJson }),
  ...fieldsOfRun,
  baseline: new PathField({ description: help.optionCheckBaseline, valueName: 'FILE' }),
};

type CheckInvocation = Invocation<typeof fields>;

/** The invocation with some flags put on top, and perhaps in another root. */
function withFlags(invocation: CheckInvocation, more: Partial<AllOptions>, root = invocation.root): CheckInvocation {
  const flags = { ...invocation.flags, against: '', ...more };
  return { ...invocation, root, flags, options: resolveOptions(root, undefined, flags) };
}

function refuseConflicts({ flags, operands, rest, options }: CheckInvocation): void {
  if (flags.base?.trim() === '') throw new InputError(messages.revisionEmpty({ name: '--base' }));
  const isStored = operands.length > 0;
  if (isStored && !flags.baseline) throw new InputError(messages.checkNeedsBaseline({ operand: operands[0]! }));
  if (isStored && (flags.repeat || rest.length > 0)) throw new InputError(messages.checkStoredRunsNothing());
  if (isStored) return;
  refuseInsideScript();
  if (options.targets || options.rerun || rest.some((arg) => /^--shard\b/.test(arg)))
    throw new InputError(messages.checkInParts());
}

/** What decides which tests run and how, apart from the commit's own files. */
function commandOf(invocation: CheckInvocation): unknown {
  const { flags, rest, root } = invocation;
  const { runner, script, recheck, concurrency, random, seed, annotations, outcomes } = givenOptions(flags);
  const leg = Object.entries(annotations).filter(([name]) => !isLabel(name));
  const list = outcomes && pathFrom(root, outcomes);
  return [
    runner,
    flags.script ?? (script || null),
    recheck,
    concurrency,
    random,
    seed,
    leg,
    list,
    rest,
    jobOf(invocation).context,
  ];
}

/** Both sides run in one way: every test runs whatever fails, and no task runner's cache answers for it. */
async function callFor(invocation: CheckInvocation, check?: Check): Promise<Call> {
  const call = await callOf(invocation, 'check', check);
  const json = invocation.flags.json ? [jsonStream(processSink(io.stdout))] : [];
  const job = { ...call.job, excuseAll: true, uncached: true };
  return { ...call, job, streams: json, output: json.length > 0 ? 'stderr' : call.output };
}

/** Runs the base in a worktree, and keeps its results at `path`. Returns why that could not be done, if it could not. */
async function runBase(invocation: CheckInvocation, base: BaseCommit, path: string): Promise<string | undefined> {
  const { root, rest, flags } = invocation;
  warn(messages.checkRunningBase({ base: nameOfBase(base) }));
  const output = new OutputTail();
  const run = (stream: Stream): Promise<void> =>
    atCommit(root, base.commit, async (move) => {
      const list = move(givenOptions(flags).outcomes);
      const onBase = { outcomes: existsSync(list) ? list : '', baseline: '', keepGoing: true };
      const there = withFlags({ ...invocation, rest: rest.map(move) }, onBase, move(realpathSync.native(root)));
      await runTests({ ...(await callFor(there)), streams: [stream], output: output.add });
    });
  const faults = await keepResults(root, path, run).catch((error: unknown) => {
    if (!isInputError(error) && !errorCode(error)) throw error;
    return [errorMessage(error)];
  });
  if (faults.length === 0) return undefined;
  // A run that ended has said in its results what went wrong.
  const text = faults.includes(messages.checkRanNothing()) ? '' : output.gist();
  const gist = text && messages.checkBasePrinted({ text });
  return messages.checkBaseUnfit({ problem: [...faults, gist].join('\n').trim() });
}

/** On the base itself the tests run once, as under `run`. Their results serve the branches that start there. */
async function runAsBase(invocation: CheckInvocation, base: BaseCommit, path: string): Promise<number> {
  warn(messages.checkNothingToCompare({ base: nameOfBase(base) }));
  const call = await callFor(withFlags(invocation, {}));
  let exitCode = 1;
  await keepResults(invocation.root, path, async (stream) => {
    exitCode = await runTests({ ...call, streams: [stream, ...call.streams] });
  });
  return exitCode;
}

function checkOf({ flags, given, operands, rest }: CheckInvocation, base: BaseCommit): Check {
  const typed = given.flatMap(({ name, typed: words }) => (name === 'context' || name === 'allowGrowth' ? [] : words));
  const args = ['check', ...operands, ...typed, '--allow-growth', ...(rest.length > 0 ? ['--', ...rest] : [])];
  const { allowGrowth = false, repeat, baseline } = flags;
  return { ...base, allowGrowth, repeat, sameCommand: !baseline, approval: qmexpectCommand(args) };
}

/** The flags that judge the branch. Once a reviewer has allowed it, the verdict is that of `run --strict`. */
function judgingFlags({ flags }: CheckInvocation, baseline: string): Partial<AllOptions> {
  return { baseline, ...(flags.allowGrowth && { strict: true }) };
}

/** With a baseline, and no branch to go by, the base is the commit that its results are from. */
async function baseOfBaseline({ root, flags, operands }: CheckInvocation, found: BaseCommit): Promise<BaseCommit> {
  const runs = await openStoredRuns(root, [flags.baseline!]);
  const judged = new Set((operands.length > 0 ? await openStoredRuns(root, operands) : []).map(({ source }) => source));
  const twice = runs.find(({ source }) => judged.has(source));
  if (twice) throw new InputError(messages.checkAgainstItself(), { file: twice.source });
  const recorded = runs[0]?.header.annotations[COMMIT];
  const isOnDefaultBranch = flags.base === undefined && found.commit === commitOf(root, 'HEAD');
  return recorded && isOnDefaultBranch ? findBase(root, recorded.slice(0, 12)) : found;
}

export const check = defineCommand({
  operands: '[files…] [-- runner args]',
  fields,
  summary: help.commandCheck,
  details: help.detailsCheck,
  examples: help.examplesCheck,
  async run(invocation) {
    const { flags, operands, root } = invocation;
    refuseConflicts(invocation);
    const base = findBase(root, flags.base);

    if (flags.baseline) {
      const branch = withFlags(invocation, judgingFlags(invocation, flags.baseline));
      const terms = checkOf(invocation, await baseOfBaseline(invocation, base));
      if (operands.length === 0) return runTests(await callFor(branch, terms));
      return (await import('./summarize.js')).reportOnStored(branch, terms);
    }

    const path = keptPath(root, base.commit, commandOf(invocation));
    if (isCheckedOut(root, base)) return runAsBase(invocation, base, path);
    const problem = (await isKept(root, path)) ? undefined : await runBase(invocation, base, path);
    const signal = interruption();
    if (signal) return exitCodeOf({ status: null, signal });

    const branch = withFlags(invocation, judgingFlags(invocation, problem ? '' : path));
    return runTests(await callFor(branch, { ...checkOf(invocation, base), problem }));
  },
});
