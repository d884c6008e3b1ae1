/** What `qmexpect run` starts in place of `jest`: Jest's own command, with the gate as its first reporter. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Config, DefaultReporter, Reporter, Test, TestResult } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import { DIST, findRoot } from '../../src/project/root.js';
import { pathFrom } from '../../src/result/paths.js';
import { FEW_FAILURES, MATCH_NOTHING, refuse, replayed, ScheduleRecorder, takeJob } from '../../src/run/launcher.js';
import { joinSearch } from './coverage.js';
import { fileIds } from './projects.js';
import { isGate } from './trace.js';

/**
 * Returns Jest's default reporter, made to leave out what our report says better: the details of failures once
 * there are many, and their repetition at the end. `require` loads from the running Jest. Relies on @jest/reporters'
 * DefaultReporter.ts.
 */
export function quieten(require: NodeJS.Require): Config.ReporterConfig {
  const { prototype } = (require('@jest/reporters') as { DefaultReporter: typeof DefaultReporter }).DefaultReporter;
  const own = prototype.printTestFileFailureMessage;
  let failures = 0;
  prototype.printTestFileFailureMessage = function (path, config, file: TestResult) {
    failures += file.numFailingTests + Number(Boolean(file.testExecError));
    own.call(this, path, config, failures > FEW_FAILURES ? { ...file, failureMessage: null } : file);
  };
  return ['default', { summaryThreshold: Infinity }];
}

interface Scheduler {
  addReporter(reporter: Reporter): void;
  scheduleTests(this: Scheduler, tests: Test[], ...more: unknown[]): Promise<unknown>;
}

interface Core {
  readonly SearchSource?: { readonly prototype: { getTestPaths?(...args: unknown[]): Promise<{ tests: Test[] }> } };
  createTestScheduler(config: object, context: object): Promise<Scheduler>;
}

interface JestConfig {
  readConfigs(...args: unknown[]): Promise<{ globalConfig: Config.GlobalConfig }>;
}

const GATE = join(DIST, 'cjs', 'jest.js');

const { job, bin, scratch, narrow, arrange, tell } = takeJob();
let root = process.cwd();
let idOf: (test: Test) => string;

function forJob(config: Config.GlobalConfig): Config.GlobalConfig {
  const { purpose, shard, seed, concurrency, replay } = job;
  const quiet = job.quiet && !config.reporters;
  const reporters = config.reporters ?? [
    quiet ? quieten(createRequire(require.resolve('@jest/core'))) : ['default', {}],
  ];
  if (shard) tell({ mayBeEmpty: config.passWithNoTests || config.onlyChanged || config.lastCommit });
  return Object.freeze({
    ...config,
    reporters: [[GATE, {}] as Config.ReporterConfig, ...(purpose === 'run' ? reporters : reporters.filter(isGate))],
    // Jest would list every test of a single file, and so each known failure as skipped.
    ...(quiet && { verbose: config.verbose ?? false }),
    ...(concurrency && { maxWorkers: concurrency }),
    ...(job.inOrder && { maxWorkers: 1 }),
    ...(job.ownSeed !== undefined && { seed: job.ownSeed }),
    ...(seed !== undefined && { seed, randomize: true }),
    ...(shard && { shard: { shardIndex: shard.index, shardCount: shard.count }, passWithNoTests: true }),
    ...(replay && { seed: replay.seed, runInBand: replay.inBand ?? false, onlyFailures: false }),
    ...(purpose !== 'run' && {
      // The code is still instrumented, which a test can tell.
      coverageDirectory: join(scratch, 'coverage'),
      coverageReporters: [],
      coverageThreshold: undefined as never,
      updateSnapshot: config.updateSnapshot === 'all' ? 'new' : config.updateSnapshot,
      json: false,
      outputFile: undefined,
      testResultsProcessor: undefined,
      notify: false,
    }),
    ...(purpose === 'experiment' && {
      shard: undefined,
      onlyChanged: false,
      onlyFailures: false,
      passWithNoTests: true,
      updateSnapshot: 'none' as const,
      forceExit: true,
    }),
    ...(purpose === 'collect' && {
      shard: undefined,
      collectCoverage: false,
      testNamePattern: MATCH_NOTHING,
      passWithNoTests: true,
      updateSnapshot: 'none' as const,
      bail: 0,
      forceExit: true,
    }),
  });
}

function keyOf({ context, path }: Test): string {
  return `${context.config.id} ${path}`;
}

function scheduleReporter(seed: number): Reporter {
  const recorder = new ScheduleRecorder();
  let inBand = false;
  return {
    onRunStart: (_, { showStatus }) => void (inBand = !showStatus),
    onTestFileStart: (test) => recorder.started(keyOf(test)),
    onTestFileResult(test, { snapshot }) {
      recorder.ended(keyOf(test), pathFrom(root, test.path));
      recorder.snapshotsSaved(pathFrom(root, test.path), snapshot);
    },
    onRunComplete: () => tell({ schedule: recorder.schedule({ seed, inBand }) }),
    getLastError: () => undefined,
  };
}

/**
 * From the times and failures in its cache, Jest picks the order of the files and whether to use workers. This records
 * both, or repeats them. Relies on `scheduleTests` in @jest/core's TestScheduler.ts.
 */
async function followSchedule(core: Core, seed: number): Promise<void> {
  const scheduler = Object.getPrototypeOf(await core.createTestScheduler({ reporters: [] }, {})) as Scheduler;
  const { scheduleTests } = scheduler;
  scheduler.scheduleTests = function (tests, ...more) {
    this.addReporter(scheduleReporter(seed));
    const again = job.replay && replayed(tests, job.replay, keyOf).map((test) => ({ ...test, duration: undefined }));
    return scheduleTests.call(this, again ?? (job.inOrder ? arrange(tests, idOf) : tests), ...more);
  };
}

// Jest's command does this too, but only after we have loaded its modules.
process.env.NODE_ENV ??= 'test';
const require = createRequire(bin);
const core = require('@jest/core') as Core;
const configs = createRequire(require.resolve('@jest/core'))('jest-config') as JestConfig;
const { readConfigs } = configs;
joinSearch();
const search = core.SearchSource?.prototype;
const getTestPaths = search?.getTestPaths;

// `--reporters` would replace the project's own, and cannot carry their options. So the gate joins the config once it
// is read.
// Relies on @jest/core's cli/index.ts, which calls `readConfigs` through jest-config's exports.
const replaced = Reflect.set(configs, 'readConfigs', async (...args: unknown[]) => {
  const read = await readConfigs(...args);
  if (read.globalConfig.watch || read.globalConfig.watchAll) refuse(messages.noWatch());
  root = findRoot(read.globalConfig.rootDir);
  const globalConfig = forJob(read.globalConfig);
  idOf = await fileIds(globalConfig, root);
  if (job.excuseAll || job.inOrder) await followSchedule(core, globalConfig.seed);
  return { ...read, globalConfig };
});
if (!replaced || !getTestPaths) refuse(messages.unknownInternals({ runner: 'Jest', detail: 'config' }));

search.getTestPaths = async function (...args) {
  const found = await getTestPaths.apply(this, args);
  return { ...found, tests: narrow(found.tests, idOf) };
};

// `why` must leave Jest's memory of times and failures alone, which `cacheResults` in @jest/test-sequencer's index.ts
// writes.
if (job.purpose === 'experiment') {
  const fromConfig = createRequire(createRequire(require.resolve('@jest/core')).resolve('jest-config'));
  const sequencer = fromConfig('@jest/test-sequencer') as { default: { prototype: object } };
  Object.assign(sequencer.default.prototype, { cacheResults() {} });
}

require(bin);
