/** What `qmexpect run` starts in place of `playwright`: its own command, with the gate as its first reporter. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Suite, TestCase } from '@playwright/test/reporter';
import { messages } from '../../src/messages/catalogue.js';
import { DIST, findRoot } from '../../src/project/root.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { labelSelection } from '../../src/result/selection.js';
import { escapeRegExp } from '../../src/result/text.js';
import { refuse, ScheduleRecorder, takeJob } from '../../src/run/launcher.js';
import { pathOf, withChangedEntries } from './coverage.js';
import {
  filesByProject,
  internal,
  type InternalConfig,
  isInteractive,
  lineageOf,
  type Modules,
  skip,
  sortFiles,
  testCommand,
  updatesSnapshots,
} from './internals.js';
import { isDependency } from './live-run.js';
import { LAUNCHER, type Launcher } from './reporter.js';

/** What Playwright makes of its command line, beside the config. */
interface RunOptions {
  readonly locations?: readonly string[];
  readonly onlyChanged?: string | undefined;
  readonly lastFailed?: boolean;
  readonly passWithNoTests?: boolean;
  readonly listMode?: boolean;
}

interface Runner {
  readonly testRunner?: { runAllTestsWithConfig?(config: InternalConfig, options: RunOptions): Promise<string> };
}

const GATE = join(DIST, 'cjs', 'playwright.js');
const { job, bin, scratch, arrange, tell } = takeJob();

const isGate = ([name]: readonly unknown[]): boolean =>
  name === GATE || /[\\/]qmexpect[\\/]dist[\\/]\w+[\\/]playwright\.js$/.test(String(name));
const exactly = (path: string): RegExp => new RegExp(`^${escapeRegExp(path)}$`);

/** Playwright's own filters are patterns, and match any part of a path. A project that a chosen one needs stays whole. */
async function narrowFiles(config: InternalConfig, root: string, { locations }: RunOptions): Promise<void> {
  const named = locations && internal('common/index').suiteUtils.createFiltersFromArguments(locations);
  const wanted = labelSelection(job.files ?? ['']);
  const [all, chosen] = [[] as string[], new Map<InternalConfig['projects'][number], string[]>()];
  for (const [project, paths] of await filesByProject(config)) {
    const idOf = (path: string): string => fileId(pathFrom(root, path), project.project.name);
    const own = paths.filter((path) => !named || named.fileFilter(path));
    all.push(...own.map(idOf));
    chosen.set(
      project,
      own.filter((path) => wanted.has(idOf(path))),
    );
  }
  tell({ files: all });
  const running = [...chosen].flatMap(([project, paths]) => (paths.length > 0 ? project : []));
  const roles = internal('runner/index').projectUtils.buildProjectsClosure(running);
  for (const [project, paths] of chosen)
    if (roles.get(project) !== 'dependency') project.project.testMatch = paths.map(exactly);
}

/** The main process has read the config, and each worker reads it again with the overrides. */
function override(config: InternalConfig, values: InternalConfig['configCLIOverrides']): void {
  const { outputDir, shuffle: _, ...general } = values;
  Object.assign(config.configCLIOverrides, values);
  Object.assign(config.config, general);
  for (const { project } of outputDir ? config.projects : []) project.outputDir = outputDir!;
}

function configure(config: InternalConfig): void {
  const { purpose, shard, seed, concurrency, replay } = job;
  const workers = job.inOrder ? 1 : concurrency;
  const shuffle = seed ?? (/^\d+$/.test(config.configCLIOverrides.shuffle ?? '') && (replay?.seed ?? job.ownSeed));
  if (seed !== undefined && !testCommand().options.some(({ long }) => long === '--shuffle'))
    refuse(messages.playwrightCannotShuffle({ version: config.config.version }));
  if (workers) override(config, { workers });
  if (typeof shuffle === 'number') override(config, { shuffle: String(shuffle) });
  // Playwright empties the folder as it starts, and with it the attachments of the run that counts, or of another target.
  if (purpose !== 'run') override(config, { outputDir: join(scratch, 'output'), updateSnapshots: 'none' });
  else if (shard) override(config, { outputDir: join(config.projects[0]!.project.outputDir, `shard-${shard.index}`) });
  if (shard) config.config.shard = { current: shard.index, total: shard.count };
  if (purpose === 'collect' || purpose === 'experiment') config.config.shard = null;
}

function listener(config: InternalConfig, root: string): Launcher {
  const recorder = new ScheduleRecorder();
  const pathIn = (file: Suite): string => pathFrom(root, pathOf(config.config, file));
  const idOf = (file: Suite): string => fileId(pathIn(file), file.project()!.name);
  const fileOf = (test: TestCase): Suite => lineageOf(test).find(({ type }) => type === 'file') as Suite;
  const again = job.replay && new Set(job.replay.order);
  const isScheduled = (test: TestCase): boolean => job.excuseAll === true && (again?.has(idOf(fileOf(test))) ?? true);
  const updating = updatesSnapshots(config.config);
  return {
    listing: job.purpose === 'collect',
    chosen({ suites: projects }) {
      // Only a file with tests can be missed by the targets.
      if (!job.files) tell({ files: projects.flatMap(({ suites }) => suites.map(idOf)) });
      for (const project of job.inOrder ? projects : []) sortFiles(project, (files) => arrange(files, idOf));
    },
    // A second try has the same shard and the same groups of tests as the first, and skips the files that came later.
    begun({ suites: projects }) {
      for (const project of again ? projects.filter((each) => !isDependency(each)) : [])
        for (const test of project.allTests()) if (!isScheduled(test)) skip(test, messages.skippedNote());
    },
    testBegun(test) {
      if (isScheduled(test)) recorder.started(idOf(fileOf(test)));
    },
    testEnded(test, { errors }) {
      if (!isScheduled(test)) return;
      const wrote = updating || errors.some(({ message }) => message?.includes("snapshot doesn't exist"));
      recorder.ended(idOf(fileOf(test)), pathIn(fileOf(test)));
      recorder.snapshotsSaved(pathIn(fileOf(test)), { added: Number(wrote), updated: 0 });
    },
    ended() {
      if (job.excuseAll)
        tell({ schedule: recorder.schedule({ seed: Number(config.configCLIOverrides.shuffle) || 0 }) });
    },
  };
}

async function prepare(config: InternalConfig, options: RunOptions): Promise<RunOptions> {
  const root = findRoot(config.configDir);
  const { reporter } = config.config;
  const gates = reporter.filter(isGate).map(([, own]) => own as object);
  // The HTML reporter would wait for Ctrl-C, and our report for that.
  const others = reporter
    .filter((each) => !isGate(each) && job.purpose === 'run')
    .map(([name, own]): unknown[] => [name, name === 'html' ? { ...own, open: 'never' } : own]);
  const own: object = Object.assign({}, ...gates.toReversed());
  Object.assign(config.config, { reporter: [[GATE, { ...own, [LAUNCHER]: listener(config, root) }], ...others] });
  configure(config);
  if (job.shard) tell({ mayBeEmpty: options.passWithNoTests || Boolean(options.onlyChanged) });
  const widened = job.purpose === 'experiment' || (await withChangedEntries(config.config, root, own)).length > 0;
  if (job.files) await narrowFiles(config, root, options);
  return {
    ...options,
    ...(widened && { onlyChanged: undefined }),
    ...(job.purpose !== 'run' && { passWithNoTests: true, lastFailed: false }),
    ...(job.purpose === 'collect' && { listMode: true }),
  };
}

// `--reporter` would replace the project's own reporters, and `--add-reporter` would put the gate last.
// Relies on lib/cli/testActions.js, which calls `runAllTestsWithConfig` through the exports of lib/runner/index.js.
const load = createRequire(bin);
const path = load.resolve('playwright/lib/runner');
const runner = load(path) as Runner;
const run =
  runner.testRunner?.runAllTestsWithConfig ??
  refuse(messages.unknownInternals({ runner: 'Playwright', detail: 'runner' }));
const runAllTestsWithConfig: typeof run = async (config, options) => run(config, await prepare(config, options));
load.cache[path]!.exports = { ...runner, testRunner: { ...runner.testRunner, runAllTestsWithConfig } };

const { program } = load('playwright/lib/program') as Modules['program'];
program.parse(process.argv);
if (isInteractive()) refuse(messages.noWatch());
