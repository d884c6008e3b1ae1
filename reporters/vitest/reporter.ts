import { setImmediate } from 'node:timers/promises';
import type {
  Reporter,
  SerializedError,
  TestCase,
  TestModule,
  TestRunEndReason,
  TestSpecification,
  TestSuite,
  Vitest,
} from 'vitest/node';
import { raiseExitCode } from '../../src/run/gate/exit.js';
import { GatedRun } from '../../src/run/gate/gated-run.js';
import { mergeGateOptions, type UserOptions } from '../../src/project/options.js';
import { findRoot } from '../../src/project/root.js';
import type { Coverage } from '../../src/result/run.js';
import { readBlobs } from './blobs.js';
import { amendPacks, annotateOnce, fileFiltersOf, putFirst, reportersOf } from './internals.js';
import { LiveRun } from './live-run.js';
import { coverageOf, includeChangedEntries } from './coverage.js';

/** Marks our reporter, whichever copy of this module made it. Its value is the reporter's options. */
const GATE = Symbol.for('qmexpect.gate');

const TERMINAL_REPORTERS = ['default', 'verbose', 'dot', 'tree', 'basic', 'agent', 'minimal'];
const DATA_REPORTERS = ['json', 'junit'];

export function isGate(reporter: unknown): reporter is { [GATE]: UserOptions } {
  return typeof reporter === 'object' && reporter !== null && GATE in reporter;
}

/** What the config's other reporters do with the terminal. */
function neighbours({ config, version }: Vitest): { runnerPrintsReport: boolean; stdoutTaken: boolean } {
  const named = config.reporters.flatMap((reporter) =>
    Array.isArray(reporter) ? [reporter as [string, { outputFile?: string; stdout?: boolean }?]] : [],
  );
  const hasFile = (name: string): boolean =>
    Boolean(typeof config.outputFile === 'string' ? config.outputFile : config.outputFile?.[name]);
  return {
    runnerPrintsReport: named.some(([name]) => TERMINAL_REPORTERS.includes(name)),
    stdoutTaken: named.some(([name, options]) => {
      if (!DATA_REPORTERS.includes(name)) return name.startsWith('tap');
      // Vitest 5 writes these to a file unless it is told otherwise.
      return parseInt(version, 10) >= 5 ? options?.stdout : !options?.outputFile && !hasFile(name);
    }),
  };
}

/** The gate as a Vitest reporter. The `qmexpect()` plugin adds it for you. */
export class QmexpectReporter implements Reporter {
  #vitest: Vitest | undefined;
  #options: UserOptions[] = [];
  readonly #gated = new GatedRun<LiveRun>();
  #coverage: Coverage = {};

  constructor(options: UserOptions = {}) {
    Object.defineProperty(this, GATE, { value: options });
  }

  onInit(vitest: Vitest): void {
    // However many ways a config names the gate, the first acts for all.
    const gates = (reportersOf(vitest) as unknown[]).filter(isGate);
    if ((gates[0] as unknown) !== this || vitest.mode === 'benchmark') return;
    this.#vitest = vitest;
    this.#options = gates.map((gate) => gate[GATE]);
    putFirst(vitest, this);
    annotateOnce(vitest);
    includeChangedEntries(vitest, mergeGateOptions(this.#options));
  }

  async onTestRunStart(specifications: readonly TestSpecification[]): Promise<void> {
    const vitest = this.#vitest;
    if (!vitest) return;
    await vitest.waitForTestRunEnd?.();
    const { shard, watch, mergeReports } = vitest.config;
    const root = findRoot(vitest.config.root);
    const blobs = mergeReports ? readBlobs(vitest, mergeReports) : undefined;
    const annotations = blobs?.header?.annotations;
    const gate = await this.#gated.open(
      {
        runner: 'vitest',
        root,
        options: this.#options,
        shard,
        seed: vitest.projects.some(({ config }) => config.sequence.shuffle) ? vitest.config.sequence.seed : undefined,
        watch,
        hasOperands: fileFiltersOf(vitest).length > 0,
        updating: vitest.snapshot.options.updateSnapshot === 'all',
        annotations,

        ...neighbours(vitest),
      },
      (run, code) => run.exitingEarly(code),
    );
    if (!blobs) this.#coverage = await coverageOf(vitest, specifications).catch((error) => (gate.fault(error), {}));
    this.#gated.begin(() => new LiveRun(vitest, gate, root, specifications, blobs));
    this.#gated.guard((run) => run.prepare());
  }

  // These must not await: the next reporter has to find the failure already excused.

  onTestModuleCollected(module: TestModule): void {
    this.#gated.guard((run) => run.collected(module));
  }

  onTestCaseResult(test: TestCase): void {
    this.#gated.guard((run) => run.reportOf(test.module).testEnded(test));
  }

  onTestSuiteResult(suite: TestSuite): void {
    this.#gated.guard((run) => run.reportOf(suite.module).suiteEnded(suite));
  }

  onTestModuleEnd(module: TestModule): void {
    this.#gated.guard((run) => run.reportOf(module).end({ cancelled: false }));
  }

  /** Vitest 3 tells of a file that did not load in no other way before it sets the exit code. */
  onTaskUpdate(
    packs: readonly (readonly unknown[])[],
    events: readonly (readonly [string, string, ...unknown[]])[],
  ): void {
    for (const [id, event] of events)
      if (event === 'suite-failed-early') this.#gated.guard((run) => run.failedEarly(id));
    this.#gated.guard(() => amendPacks(this.#vitest!, packs));
  }

  async onTestRunEnd(
    modules: readonly TestModule[],
    errors: readonly SerializedError[],
    reason: TestRunEndReason,
  ): Promise<void> {
    // The wait lets the other reporters print first, so that the verdict is the last thing on the screen.
    const isRed = await this.#gated.finish(
      (run) => run && setImmediate(run.end(modules, errors, reason, this.#coverage)),
    );
    this.#gated.showReport();
    if (isRed) raiseExitCode();
  }
}
