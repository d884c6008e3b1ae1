/** What `qmexpect run` starts in place of `vitest`: Vitest's own command, with the gate as its first reporter. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { parseCLI, Reporter, TestCase, TestModule, TestSpecification, TestSuite, Vitest } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { errorMessage } from '../../src/messages/error.js';
import { withSuggestion } from '../../src/messages/suggest.js';
import { findRoot } from '../../src/project/root.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { formatShard } from '../../src/result/run.js';
import { FEW_FAILURES, MATCH_NOTHING, refuse, replayed, ScheduleRecorder, takeJob } from '../../src/run/launcher.js';
import { putFirst, reportersOf } from './internals.js';
import { isGate, QmexpectReporter } from './reporter.js';

/** What Vitest's src/node/reporters/base.ts leaves open for a subclass to change. */
interface Terminal {
  printTestModule(module: TestModule): void;
  printTestCase(state: string, test: TestCase): void;
  printTestSuite(suite: TestSuite): void;
  printErrorsSummary(files: unknown[], errors: unknown[]): void;
}

/**
 * Has Vitest's default reporter leave out what our report says better: the known failures, which it would list as
 * skipped, and the details of failures once there are many.
 */
export function quieten(vitest: Vitest): void {
  const terminal = (reportersOf(vitest) as Partial<Terminal>[]).find((reporter) => reporter.printErrorsSummary);
  const { printTestModule, printTestCase, printTestSuite, printErrorsSummary } = terminal ?? {};
  if (!printTestModule || !printTestCase || !printTestSuite || !printErrorsSummary) return;
  let failures = 0;
  const shown = (state: string): boolean => state === 'failed' && failures <= FEW_FAILURES;
  Object.assign(terminal!, {
    printTestModule(module) {
      failures += [...module.children.allTests('failed')].length + Math.sign(module.errors().length);
      printTestModule.call(this, module);
    },
    printTestSuite(suite) {
      if (shown(suite.state())) printTestSuite.call(this, suite);
    },
    printTestCase(state, test) {
      if (shown(test.result().state)) printTestCase.call(this, state, test);
    },
    printErrorsSummary(files, errors) {
      printErrorsSummary.call(this, failures > FEW_FAILURES ? [] : files, errors);
    },
  } satisfies Terminal);
}

type Options = ReturnType<typeof parseCLI>['options'];
type Finder = (filters?: string[]) => Promise<TestSpecification[]>;
type Starters = Record<'start' | 'mergeReports', (this: Vitest, ...args: unknown[]) => Promise<unknown>>;

/** Vitest's command line, as `createCLI` in its src/node/cli/cac.ts makes it. */
interface Cli {
  options: Options;
  readonly matchedCommandName?: string;
  readonly globalCommand: { readonly options: readonly { readonly name: string }[] };
  parse(argv: string[], how: { run: boolean }): unknown;
  runMatchedCommand(): unknown;
}

const { job, bin, scratch, narrow, arrange, tell } = takeJob();

function unknown(detail: string): never {
  refuse(messages.unknownInternals({ runner: 'Vitest', detail }));
}

/** A function or class that Vitest's command uses, and its package does not export. */
async function internal<Found>(chunk: string, name: string): Promise<Found> {
  const folder = join(dirname(bin), 'dist', 'chunks');
  for (const file of existsSync(folder) ? readdirSync(folder) : []) {
    if (!file.startsWith(`${chunk}.`) || !file.endsWith('.js')) continue;
    const exported: unknown[] = Object.values((await import(pathToFileURL(join(folder, file)).href)) as object);
    const found: unknown = exported.find((value) => typeof value === 'function' && value.name === name);
    if (found) return found as Found;
  }
  return unknown(name);
}

function forJob(options: Options): Options {
  const { purpose, shard, seed, concurrency, replay } = job;
  // The code is still instrumented, which a test can tell.
  const coverage = { ...options.coverage, reportsDirectory: join(scratch, 'coverage') };
  return {
    ...options,
    run: true,
    ...(concurrency && { maxWorkers: concurrency }),
    ...(job.inOrder && { maxWorkers: 1, fileParallelism: false }),
    ...(seed !== undefined && { sequence: { ...options.sequence, seed, shuffle: { files: true, tests: true } } }),
    ...(shard && { shard: formatShard(shard) }),
    ...(replay && { passWithNoTests: true, ...('lastFailed' in options && { lastFailed: false }) }),
    ...(purpose === 'recheck' && { coverage }),
    ...(purpose === 'experiment' && {
      coverage,
      shard: undefined,
      cache: false,
      attachmentsDir: join(scratch, 'attachments'),
      passWithNoTests: true,
      ...('lastFailed' in options && { lastFailed: false }),
    }),
    ...(purpose === 'collect' && {
      shard: undefined,
      coverage: { ...coverage, enabled: false },
      testNamePattern: MATCH_NOTHING,
      passWithNoTests: true,
      bail: 0,
    }),
  } as Options;
}

/** A try that only answers our question must leave the reports, coverage and snapshots of the real run alone. */
function keepRealRunIntact(vitest: Vitest): void {
  Object.assign(vitest, { reporters: reportersOf(vitest).filter(isGate), reportCoverage: async () => {} });
  for (const options of [vitest.config.snapshotOptions, vitest.snapshot.options])
    if (job.purpose === 'experiment') options.updateSnapshot = 'none';
    else if (options.updateSnapshot === 'all') options.updateSnapshot = 'new';
  if (job.purpose === 'collect') Object.assign(vitest.config.experimental ?? {}, { preParse: false });
}

function keyOf({
  project,
  pool,
  moduleId,
}: Pick<TestSpecification, 'project' | 'moduleId'> & { pool?: string }): string {
  return [project.name, pool === 'typescript', moduleId].join(' ');
}

function idIn(root: string): (file: TestSpecification) => string {
  return ({ moduleId, project }) => fileId(pathFrom(root, moduleId), project.name);
}

/** From the times and failures in its cache, Vitest picks the order of the files. */
function orderFiles(vitest: Vitest, sort: (files: TestSpecification[]) => TestSpecification[]): void {
  class Sequencer {
    shard = async (files: TestSpecification[]): Promise<TestSpecification[]> => files;
    sort = async (files: TestSpecification[]): Promise<TestSpecification[]> => sort(files);
  }
  Object.assign(vitest.config.sequence, { sequencer: Sequencer });
}

function scheduleReporter(vitest: Vitest, root: string): Reporter {
  const recorder = new ScheduleRecorder();
  // Without one, a suite that shuffles itself takes the time as its seed.
  const seed = (vitest.config.sequence.seed ??= Date.now());
  const add = vitest.snapshot.add.bind(vitest.snapshot);
  vitest.snapshot.add = (saved) => {
    recorder.snapshotsSaved(pathFrom(root, saved.filepath), saved);
    add(saved);
  };
  const key = (module: TestModule): string =>
    keyOf({ project: module.project, moduleId: module.moduleId, pool: module.meta().typecheck ? 'typescript' : '' });
  return {
    onTestModuleQueued: (module) => recorder.started(key(module)),
    onTestModuleEnd: (module) => recorder.ended(key(module), pathFrom(root, module.moduleId)),
    onTestRunEnd: () => tell({ schedule: recorder.schedule({ seed }) }),
  };
}

/** Vitest refuses a shard without files, and `passWithNoTests` would also let a suite without tests pass. */
async function shardOf(vitest: Vitest, files: TestSpecification[]): Promise<TestSpecification[]> {
  const own = await new vitest.config.sequence.sequencer(vitest).shard(files);
  vitest.config.shard = { index: 1, count: 1 };
  tell({ mayBeEmpty: vitest.config.passWithNoTests });
  if (own.length === 0) vitest.config.passWithNoTests = true;
  return own;
}

/**
 * Vitest's own filters match any part of a path, and so would load more files than were asked for. Relies on its
 * src/node/specifications.ts.
 */
function narrowFiles(vitest: Vitest, root: string): void {
  const { specifications } = vitest as unknown as { specifications?: { getRelevantTestSpecifications?: Finder } };
  const find = specifications?.getRelevantTestSpecifications?.bind(specifications) ?? unknown('specifications');
  specifications!.getRelevantTestSpecifications = async (filters) => {
    const files = narrow(await find(filters), idIn(root));
    return job.replay ? replayed(files, job.replay, keyOf) : job.shard ? shardOf(vitest, files) : files;
  };
}

/** Vitest 5 keeps no unresolved config, so there a default reporter that is named cannot be told from none. */
function hasChosenReporters({ config, vite }: Vitest): boolean {
  const written = (vite.config as { test?: { reporters?: unknown } }).test?.reporters;
  if ('reporter' in cli.options || [written].flat().includes('default')) return true;
  const isDefault = ([name, options]: unknown[]): boolean =>
    (name === 'default' || name === 'github-actions') && Object.keys(options as object).length === 0;
  return !config.reporters.every((reporter) => (Array.isArray(reporter) ? isDefault(reporter) : isGate(reporter)));
}

function attach(vitest: Vitest): void {
  const root = findRoot(vitest.config.root);
  if (job.purpose !== 'run') keepRealRunIntact(vitest);
  if (job.quiet && !hasChosenReporters(vitest)) quieten(vitest);
  const { replay } = job;
  if (replay || job.purpose === 'experiment') Object.assign(vitest.config, { changed: false, related: undefined });
  const seed = replay?.seed ?? job.ownSeed;
  if (seed !== undefined) vitest.config.sequence.seed = seed;
  if (replay) orderFiles(vitest, (files) => replayed(files, replay, keyOf));
  else if (job.inOrder && !vitest.config.shard) orderFiles(vitest, (files) => arrange(files, idIn(root)));
  if (job.excuseAll) putFirst(vitest, scheduleReporter(vitest, root));
  putFirst(vitest, new QmexpectReporter());
  narrowFiles(vitest, root);
}

const cli = (await internal<() => Cli>('cac', 'createCLI'))();
cli.parse(process.argv, { run: false });
if (cli.options.watch || /^(?:watch|dev)$/.test(cli.matchedCommandName ?? '')) refuse(messages.noWatch());
cli.options = forJob(cli.options);

// These two methods, in Vitest's src/node/core.ts, are the last to be called before a run, with the config resolved.
const { prototype } = await internal<{ prototype: Starters }>('cli-api', 'Vitest');
for (const name of ['start', 'mergeReports'] as const) {
  const own = prototype[name] ?? unknown(name);
  prototype[name] = function (...args) {
    attach(this);
    return own.apply(this, args);
  };
}

try {
  cli.runMatchedCommand();
} catch (error) {
  const [, name] = /^Unknown option `(.*)`/.exec(errorMessage(error)) ?? [];
  const flags = cli.globalCommand.options.map((option) => `--${option.name}`);
  refuse(name ? withSuggestion(messages.unknownRunnerOption({ name }), name, flags) : errorMessage(error));
}
