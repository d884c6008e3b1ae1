/** What `qmexpect run` starts in place of `jest`: Jest's own command, with the gate as its first reporter. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Config, Test } from '@jest/reporters';
import { MATCH_NOTHING, takeJob } from '../../src/launch/job.js';
import { messages } from '../../src/messages/catalogue.js';
import { warn } from '../../src/output/sinks.js';
import { DIST } from '../../src/project/dist.js';
import { findRoot } from '../../src/project/root.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';

interface Jest {
  readonly SearchSource: { readonly prototype: { getTestPaths(...args: unknown[]): Promise<{ tests: Test[] }> } };
  run(args: string[]): Promise<void>;
}

interface JestConfig {
  readConfigs(...args: unknown[]): Promise<{ globalConfig: Config.GlobalConfig }>;
}

const GATE = join(DIST, 'cjs', 'jest.js');

const { job, require, narrow } = takeJob('bin/jest.js');

function isGate([path]: Config.ReporterConfig): boolean {
  return /[\\/]dist[\\/](?:cjs|esm)[\\/]jest\.js$/.test(path);
}

function forJob(config: Config.GlobalConfig): Config.GlobalConfig {
  const { purpose, shard, seed, concurrency } = job;
  const reporters = config.reporters ?? [['default', {}]];
  return Object.freeze({
    ...config,
    reporters: [[GATE, {}] as Config.ReporterConfig, ...(purpose === 'run' ? reporters : reporters.filter(isGate))],
    ...(concurrency && { maxWorkers: concurrency }),
    ...(seed !== undefined && { seed, randomize: true }),
    ...(shard && { shard: { shardIndex: shard.index, shardCount: shard.count }, passWithNoTests: true }),
    ...(purpose !== 'run' && {
      shard: undefined,
      collectCoverage: false,
      json: false,
      outputFile: undefined,
      testResultsProcessor: undefined,
      notify: false,
    }),
    ...(purpose === 'collect' && {
      testNamePattern: MATCH_NOTHING,
      passWithNoTests: true,
      updateSnapshot: 'none' as const,
      bail: 0,
      forceExit: true,
    }),
  });
}

function refuse(problem: string): never {
  warn(problem);
  process.exit(2);
}

process.env.NODE_ENV ??= 'test';
const jest = require('./') as Jest;
const configs = createRequire(require.resolve('@jest/core'))('jest-config') as JestConfig;
const { readConfigs } = configs;
const { prototype: search } = jest.SearchSource;
const { getTestPaths } = search;
let root = process.cwd();

// `--reporters` would replace the project's own, and cannot carry their options. So the gate joins the config once it is read.
const replaced = Reflect.set(configs, 'readConfigs', async (...args: unknown[]) => {
  const read = await readConfigs(...args);
  if (read.globalConfig.watch || read.globalConfig.watchAll) refuse(messages.noWatch());
  root = findRoot(read.globalConfig.rootDir);
  return { ...read, globalConfig: forJob(read.globalConfig) };
});
if (!replaced || !getTestPaths) refuse(messages.unknownInternals({ runner: 'Jest', detail: 'config' }));

search.getTestPaths = async function (...args) {
  const found = await getTestPaths.apply(this, args);
  const tests = narrow(found.tests, ({ path, context }) =>
    fileId(pathFrom(root, path), context.config.displayName?.name),
  );
  return { ...found, tests };
};

void jest.run([...job.args]);
