import { BASELINE } from '../expectations/baseline.js';
import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { Run } from '../output/run.js';
import { warn } from '../output/sinks.js';
import { type AllOptions, resolveOptions } from '../project/options.js';
import { inputFile } from '../project/root.js';
import { mergeHeaders, originWithin } from '../result/merge.js';
import { pathFrom } from '../result/paths.js';
import type { Annotations } from '../result/result.js';
import { type RunEnd, type RunHeader, START_TIME } from '../result/run.js';
import { loadExpectations } from '../store/load-expectations.js';
import type { Setting } from '../streams/text/text.js';
import { exitCodeOf, interruption, stopChildren } from './children.js';
import { openOutputs } from './own-outputs.js';
import type { Part } from './part.js';
import { scriptNotice } from './script/package-scripts.js';
import type { ScriptRun } from './script/script-run.js';
import { joinEnds } from './targets/join-ends.js';

/** A call of `qmexpect run`, as far as it is known before a runner has read its config. */
export interface Call {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  readonly expectations: Expectations;
  /** What the command records of itself. */
  readonly annotations: Annotations;
  /** The script that waits, where it would start its runner, for the verdict. */
  readonly script?: ScriptRun | undefined;
}

function headerOf(parts: readonly Part[], root: string, options: AllOptions, own: Annotations): RunHeader {
  const headers = parts.flatMap(({ attempt }) => attempt.header ?? []);
  const baseline = options.baseline ? { [BASELINE]: pathFrom(root, options.baseline) } : undefined;
  const started = { [START_TIME]: new Date().toISOString() };
  return {
    annotations: { ...started, ...mergeHeaders(headers).annotations, ...own, ...baseline, ...options.annotations },
    shard: options.targets ? undefined : headers[0]?.shard,
    outcomes: options.outcomes ? pathFrom(root, options.outcomes) : undefined,
    failOn: options.failOn.length > 0 ? options.failOn : undefined,
  };
}

function settingOf([part]: readonly Part[]): Setting {
  // A runner that is shown every failure as skipped prints no traceback.
  if (part?.job.provisional) return 'stored';
  return part?.attempt.greeting?.beside ? 'beside' : 'alone';
}

/** Where the run is not the one that its reader is likely to take it for. */
function noticesOn(call: Call, root: string, [part]: readonly Part[]): string[] {
  const runner = part?.attempt.header?.annotations['qmexpect.runner'];
  return [
    ...(runner && !call.options.script
      ? scriptNotice(call.root, runner, part.job.args, process.env.npm_lifecycle_event)
      : []),
    ...(root === call.root ? [] : [messages.rootElsewhere({ folder: pathFrom(call.root, root) })]),
  ];
}

async function judgeParts(call: Call, parts: readonly Part[], otherwise: RunEnd | undefined): Promise<number> {
  await Promise.all(parts.map(({ attempt }) => attempt.begin()));
  const greeting = parts.find(({ attempt }) => attempt.greeting)?.attempt.greeting;
  const root = (call.options.targets ? undefined : greeting?.root) ?? call.root;
  const options = resolveOptions(root, greeting?.options, call.flags);
  const unchanged =
    root === call.root && options.outcomes === call.options.outcomes && options.baseline === call.options.baseline;
  const expectations = unchanged ? call.expectations : await loadExpectations(root, options.outcomes, options.baseline);

  const header = headerOf(parts, root, options, call.annotations);
  // A flag is stronger than a config, whichever of the two says `noOutput`.
  const output = options.noOutput ? (call.flags.output ?? '') : options.output;
  const outputs = await openOutputs(
    { ...options, output },
    {
      root,
      base: call.flags.streams ? process.cwd() : root,
      shard: header.shard,
      setting: settingOf(parts),
      stdoutTaken: !options.targets && (greeting?.stdoutTaken ?? false),
    },
  );
  // With no last run, the commands that the report suggests must name the results.
  const args = options.noOutput && output && output !== '-' ? [inputFile(output).name] : undefined;
  const run = new Run({ root, expectations, failOn: options.failOn, outputs, args }, header);
  run.open();
  const ends = await Promise.all(
    parts.map((part) => part.feed(run, part.attempt.header && originWithin(header, part.attempt.header), options)),
  );
  const end = otherwise ?? (options.targets ? joinEnds(parts, ends) : ends[0]!);
  const [code = 0] = parts.map(({ attempt }) => exitCodeOf(attempt.exit)).filter(Boolean);
  const red = !end.complete || end.problems.length > 0 || parts.some((part) => part.red);
  const scripted = await call.script?.leave(code || Number(red));
  const signal = interruption();
  run.close({
    ...end,
    problems: [...end.problems, ...(signal ? [messages.interrupted({ signal })] : (scripted?.problems ?? []))],
    notices: [...(end.notices ?? []), ...noticesOn(call, root, parts)],
  });

  const { reasons, faults } = await run.finish({ whole: false });
  if (options.format === 'none') faults.forEach(warn);
  for (const { warning } of outputs.results) if (warning) warn(warning);
  if (signal) return exitCodeOf({ status: null, signal });
  // A launcher's own codes, such as the 255 of ssh, mean nothing to whoever called us.
  return (
    (options.targets ? Math.sign(code) : code) ||
    (scripted ? exitCodeOf(scripted.exit) : 0) ||
    Number(reasons.length > 0)
  );
}

/**
 * Judges and reports what the parts run, and returns an exit code that is never lower than theirs. A run with
 * no parts ends as `otherwise` says.
 */
export async function conduct(call: Call, parts: readonly Part[], otherwise?: RunEnd): Promise<number> {
  try {
    return await judgeParts(call, parts, otherwise);
  } catch (error) {
    stopChildren('SIGTERM');
    await Promise.allSettled(parts.map(({ attempt }) => attempt.follow()));
    throw error;
  }
}
