import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Outputs } from '../output/outputs.js';
import { FileSink, processSink } from '../output/sinks.js';
import type { AllOptions } from '../project/options.js';
import type { Shard } from '../result/run.js';
import { isResultsName, prepareResults, RESULTS_FOLDER, resultsPath } from '../store/last-run.js';
import { type Setting, TextStream } from '../streams/text/text.js';

/** After a run that keeps no results, an earlier run's must not pass for the last. */
function forgetLastRun(root: string, inputs: readonly string[]): void {
  const folder = join(root, RESULTS_FOLDER);
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const path = join(folder, name);
    if (isResultsName(name) && !inputs.includes(path)) rmSync(path, { force: true });
  }
}

interface Circumstances {
  readonly root: string;
  /** What the paths in descriptors are taken from. */
  readonly base: string;
  readonly shard: Shard | undefined;
  readonly setting: Setting;
  readonly stdoutTaken: boolean;
}

/** Everything that `qmexpect run` writes. */
export async function openOutputs(
  options: AllOptions,
  { root, base, shard, setting, stdoutTaken }: Circumstances,
): Promise<Outputs> {
  const outputs = new Outputs(root, [options.outcomes, options.baseline]);
  if (options.noOutput) forgetLastRun(root, [options.outcomes, options.baseline, options.rerun]);
  else outputs.addResults(new FileSink(prepareResults(root, shard)));
  const output = !options.noOutput && options.output === resultsPath(root, shard) ? '' : options.output;
  await outputs.addRequested({ output, streams: options.streams }, base);
  const screen = processSink(stdoutTaken || outputs.usesStdout ? process.stderr : process.stdout);
  outputs.addLast('text', new TextStream(screen, options.format, setting, root));
  return outputs;
}
