import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { Run } from '../output/run.js';
import { warn } from '../output/sinks.js';
import { type AllOptions, resolveOptions } from '../project/options.js';
import { mergeHeaders, originWithin } from '../result/merge.js';
import { pathFrom } from '../result/paths.js';
import type { Annotations } from '../result/result.js';
import { type RunEnd, type RunHeader, START_TIME } from '../result/run.js';
import { loadExpectations } from '../store/load-expectations.js';
import type { Setting } from '../streams/text/text.js';
import { exitCodeOf, interruption, stopChildren } from './children.js';
import { openOutputs } from './own-outputs.js';
import type { Part } from './part.js';
import { joinEnds } from './targets/join-ends.js';

/** A call of `qmexpect run`, as far as it is known before a runner has read its config. */
export interface Call {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  readonly expectations: Expectations;
  /** What the command records of itself. */
  readonly annotations: Annotations;
}

function headerOf(parts: readonly Part[], root: string, options: AllOptions, own: Annotations): RunHeader {
  const headers = parts.flatMap(({ attempt }) => attempt.header ?? []);
  const started = { [START_TIME]: new Date().toISOString() };
  return {
    annotations: { ...started, ...mergeHeaders(headers).annotations, ...own, ...options.annotations },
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

async function judgeParts(call: Call, parts: readonly Part[], otherwise: RunEnd | undefined): Promise<number> {
  await Promise.all(parts.map(({ attempt }) => attempt.begin()));
  const greeting = parts.find(({ attempt }) => attempt.greeting)?.attempt.greeting;
  const root = (call.options.targets ? undefined : greeting?.root) ?? call.root;
  const options = resolveOptions(root, greeting?.options, call.flags);
  const unchanged = root === call.root && options.outcomes === call.options.outcomes;
  const expectations = unchanged ? call.expectations : await loadExpectations(root, options.outcomes);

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
  const run = new Run({ root, expectations, failOn: options.failOn, outputs }, header);
  run.open();
  const ends = await Promise.all(
    parts.map((part) =>
      part.feed(run, part.attempt.header && originWithin(header, part.attempt.header), options.recheck ?? 0),
    ),
  );
  const end = otherwise ?? (options.targets ? joinEnds(parts, ends) : ends[0]!);
  const signal = interruption();
  run.close(signal ? { ...end, problems: [...end.problems, messages.interrupted({ signal })] } : end);

  const { reasons, faults } = await run.finish({ whole: false });
  if (options.format === 'none') faults.forEach(warn);
  for (const { warning } of outputs.results) if (warning) warn(warning);
  if (signal) return exitCodeOf({ status: null, signal });
  const [code = 0] = parts.map(({ attempt }) => exitCodeOf(attempt.exit)).filter(Boolean);
  // A launcher's own codes, such as the 255 of ssh, mean nothing to whoever called us.
  return (options.targets ? Math.sign(code) : code) || Number(reasons.length > 0);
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
