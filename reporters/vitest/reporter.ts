import { setImmediate } from 'node:timers/promises';
import { raiseExitCode } from '../../src/gate/exit-watch.js';
import { Gate } from '../../src/gate/gate.js';
import { mergeGateOptions, type UserOptions } from '../../src/project/options.js';
import { findRoot } from '../../src/project/root.js';
import { readBlobs } from './blobs.js';
import { amendPacks, annotateOnce, fileFiltersOf, putFirst, reportersOf } from './internals.js';
import { LiveRun } from './live-run.js';
import { includeChangedEntries, type Selection, selectionOf } from './selection.js';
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
  #run: LiveRun | undefined;
  #selection: Selection = {};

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
    const gate = await Gate.open({
      runner: 'vitest',
      root,
      options: this.#options,
      shard,
      seed: vitest.projects.some(({ config }) => config.sequence.shuffle) ? vitest.config.sequence.seed : undefined,
      watch,
      hasOperands: fileFiltersOf(vitest).length > 0,
      updating: vitest.snapshot.options.updateSnapshot === 'all',
      annotations,
      exitingEarly: (code) => this.#run?.exitingEarly(code),
      ...neighbours(vitest),
    });
    if (!blobs) this.#selection = await selectionOf(vitest, specifications).catch((error) => (gate.fault(error), {}));
    this.#run = new LiveRun(vitest, gate, root, specifications, blobs);
    this.#guard((run) => run.prepare());
  }

  #guard<Value>(action: (run: LiveRun) => Value): Value | undefined {
    const run = this.#run;
    return run?.gate.attempt(() => action(run));
  }

  // These must not await: the next reporter has to find the failure already excused.

  onTestModuleCollected(module: TestModule): void {
    this.#guard((run) => run.collected(module));
  }

  onTestCaseResult(test: TestCase): void {
    this.#guard((run) => run.reportOf(test.module).testEnded(test));
  }

  onTestSuiteResult(suite: TestSuite): void {
    this.#guard((run) => run.reportOf(suite.module).suiteEnded(suite));
  }

  onTestModuleEnd(module: TestModule): void {
    this.#guard((run) => run.reportOf(module).end({ cancelled: false }));
  }

  /** Vitest 3 tells of a file that did not load in no other way before it sets the exit code. */
  onTaskUpdate(
    packs: readonly (readonly unknown[])[],
    events: readonly (readonly [string, string, ...unknown[]])[],
  ): void {
    for (const [id, event] of events) if (event === 'suite-failed-early') this.#guard((run) => run.failedEarly(id));
    this.#guard(() => amendPacks(this.#vitest!, packs));
  }

  async onTestRunEnd(
    modules: readonly TestModule[],
    errors: readonly SerializedError[],
    reason: TestRunEndReason,
  ): Promise<void> {
    const run = this.#run;
    this.#run = undefined;
    // The wait lets the other reporters print first, so that the verdict is the last thing on the screen.
    if (await run?.gate.finish(() => setImmediate(run.end(modules, errors, reason, this.#selection)))) raiseExitCode();
  }
}
