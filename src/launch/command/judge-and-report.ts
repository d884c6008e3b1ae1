import type { Expectations } from '../../expectations/expectations.js';
import { headerFor, machineHere } from '../../gate/header.js';
import { messages } from '../../messages/catalogue.js';
import { Outputs } from '../../output/outputs.js';
import { Run } from '../../output/run.js';
import { warn } from '../../output/sinks.js';
import { type AllOptions, resolveOptions } from '../../project/options.js';
import { inputFile } from '../../project/root.js';
import { mergeHeaders, originWithin } from '../../result/merge.js';
import { pathFrom } from '../../result/paths.js';
import type { Annotations } from '../../result/result.js';
import type { RunEnd, RunHeader } from '../../result/run.js';
import { isRunner } from '../../runners/registry.js';
import { loadExpectations } from '../../store/load-expectations.js';
import { originHere } from '../../store/origin.js';
import { rulesOf } from '../../store/rules.js';
import type { Setting } from '../../streams/text/text.js';
import { unitedEnds } from '../../verdict/merged-end.js';
import type { RedRules } from '../../verdict/tally.js';
import { exitCodeOf, interruption, stopChildren } from '../process/children.js';
import { scriptInstead } from '../script/bare-root.js';
import { scriptNotice } from '../script/package-scripts.js';
import { joinEnds, onTarget } from '../targets/join-ends.js';
import { factsWithin, Share } from './share.js';

/** A call of `qmexpect run`, as far as it is known before a runner has read its config. */
export interface Call {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  readonly expectations: Expectations;
  /** What the command records of itself. */
  readonly annotations: Annotations;
  /** The same call, with its results kept. */
  readonly keeping: () => string;
}

function settingOf([share]: readonly Share[]): Setting {
  // A runner that is shown every failure as skipped prints no traceback.
  if (share?.job.excuseAll) return 'stored';
  return share?.attempt.runnerInfo?.runnerPrintsReport ? 'runnerPrintsReport' : 'alone';
}

/** Where the run is not the one that its reader is likely to take it for. */
function noticesOn(call: Call, root: string, [share]: readonly Share[]): string[] {
  const runner = share?.attempt.header?.annotations['qmexpect.runner'];
  return [
    ...(isRunner(runner) && !call.options.script
      ? scriptNotice(call.root, runner, share!.job.args, process.env.npm_lifecycle_event)
      : []),
    ...(root === call.root ? [] : [messages.rootElsewhere({ folder: pathFrom(call.root, root) })]),
  ];
}

/** A run that takes results, and all that it was opened with. */
export interface Opened extends Pick<Call, 'root' | 'flags' | 'options' | 'expectations'> {
  readonly run: Run;
  readonly header: RunHeader;
  readonly rules: RedRules;
  readonly notices: readonly string[];
}

/** What is true of a run of several packages, whichever of their runners came first. */
async function sharedFacts(root: string, runner: Annotations): Promise<Annotations> {
  const own = Object.entries(runner).filter(([name]) => /^qmtest\.run\.(?:version|uname)$/.test(name));
  return { ...Object.fromEntries(own), ...(await originHere(root)), ...machineHere() };
}

/** Opens the run, now that the runners have said what their configs hold. With `several`, more may be yet to start. */
export async function openRun(call: Call, shares: readonly Share[], several: boolean = false): Promise<Opened> {
  const runnerInfo = shares.find(({ attempt }) => attempt.runnerInfo)?.attempt.runnerInfo;
  const root = (call.options.targets ? undefined : runnerInfo?.root) ?? call.root;
  const options = resolveOptions(root, runnerInfo?.options, call.flags);
  const { outcomes, baseline, noOutput, targets } = options;
  const unchanged = root === call.root && outcomes === call.options.outcomes && baseline === call.options.baseline;
  const expectations = unchanged ? call.expectations : await loadExpectations(root, outcomes, baseline);

  const headers = shares.flatMap(({ attempt }) => attempt.header ?? []);
  const ofPackages = several || runnerInfo?.own !== undefined;
  const ownShard = ofPackages && !shares[0]?.job.args.some((arg) => /^--shard\b/.test(arg));
  const shard = targets || ownShard ? undefined : headers[0]?.shard;
  const { annotations } = mergeHeaders(headers);
  const facts = ofPackages ? await sharedFacts(root, annotations) : annotations;
  const header = headerFor(root, options, { ...facts, ...call.annotations }, shard);
  // A flag is stronger than a config, whichever of the two says `noOutput`.
  const output = noOutput ? (call.flags.output ?? '') : options.output;
  const outputs = new Outputs(root, [outcomes, baseline]);
  const base = call.flags.streams ? process.cwd() : root;
  const stdoutTaken = !targets && (runnerInfo?.stdoutTaken ?? false);
  await outputs.addLive({ ...options, output }, { base, shard, setting: settingOf(shares), stdoutTaken });
  // With no last run, the commands that the report suggests must name the results.
  const args = noOutput && output && output !== '-' ? [inputFile(output).name] : undefined;
  const rules = await rulesOf(root, options, expectations);
  const keeping = noOutput && !args ? call.keeping() : undefined;
  const run = new Run({ root, expectations, ...rules, outputs, args, keeping, live: true }, header);
  run.open();
  return { run, header, root, flags: call.flags, options, expectations, rules, notices: noticesOn(call, root, shares) };
}

/** Ends the run's streams, and returns an exit code that is not lower than `least`. */
export async function finishRun({ run, options }: Opened, least: number): Promise<number> {
  const signal = interruption();
  if (signal) run.addProblem(messages.interrupted({ signal }));
  const { reasons, faults } = await run.finish();
  if (options.format === 'none') faults.forEach(warn);
  if (signal) return exitCodeOf({ status: null, signal });
  const code = least || Number(reasons.length > 0);
  // A launcher's own codes, such as the 255 of ssh, mean nothing to whoever called us.
  return options.targets ? Math.sign(code) : code;
}

async function judgeShares(call: Call, shares: readonly Share[], otherwise: RunEnd | undefined): Promise<number> {
  await Promise.all(shares.map(({ attempt }) => attempt.begin()));
  const opened = await openRun(call, shares);
  const { run, header, root, options } = opened;
  const originOf = ({ attempt: { header: own, runnerInfo } }: Share): string | undefined =>
    runnerInfo?.own
      ? JSON.stringify(factsWithin(header, own, pathFrom(root, runnerInfo.own.root)))
      : own && originWithin(header, own);
  const ends = await Promise.all(shares.map((share) => share.feed(run, originOf(share), options.recheck ?? 0)));
  const ofPackages = shares.some(({ attempt }) => attempt.runnerInfo?.own);
  const joined = (): RunEnd => (ofPackages ? { ...unitedEnds(ends), someFiles: true } : ends[0]!);
  const end = otherwise ?? (options.targets ? joinEnds(shares, ends) : joined());
  const next = end.next ?? (call.options.script ? undefined : scriptInstead(call.root));
  run.close({ ...end, next, notices: [...(end.notices ?? []), ...opened.notices] });

  const failed = shares.find(({ attempt }) => attempt.exit.status !== 0);
  if (failed && !(await run.isRed())) run.addProblem(failed.runnerFailed());
  const own = failed ? exitCodeOf(failed.attempt.exit) : 0;
  const verdict = own || Number((await run.isRed()) || interruption() !== undefined);
  const scripts = await Promise.all(shares.map(async ({ host }) => host.finish?.(verdict)));
  for (const [index, { job }] of interruption() ? [] : shares.entries())
    for (const problem of scripts[index]?.problems ?? []) run.addProblem(onTarget(job, problem));
  return finishRun(opened, own || (scripts.map((script) => script && exitCodeOf(script.exit)).find(Boolean) ?? 0));
}

/**
 * Judges and reports what the runners run, lets their scripts go on if it is green, and returns an exit code that is
 * never lower than theirs. A run that starts no runner ends as `otherwise` says.
 */
export async function judgeAndReport(call: Call, shares: readonly Share[], otherwise?: RunEnd): Promise<number> {
  try {
    return await judgeShares(call, shares, otherwise);
  } catch (error) {
    stopChildren('SIGTERM');
    await Promise.allSettled(shares.map(({ attempt, host }) => attempt.follow().finally(() => host.finish?.(1))));
    throw error;
  }
}
