import type { AggregatedResult, Config, Test, TestCaseResult, TestContext, TestResult } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import type { UserOptions } from '../../src/project/options.js';
import { findRoot } from '../../src/project/root.js';
import { GatedRun } from '../../src/run/gate/gated-run.js';
import { replacePlaceholder } from './config.js';
import { hasOperands } from './coverage.js';
import { redrawFailures } from './internals.js';
import { LiveRun } from './live-run.js';
import { fileIds } from './projects.js';
import type { Titled } from './running.js';

/** On the config of a run that is starting: the reporters that the gate was named as. */
const GATES = Symbol.for('qmexpect.gates');
const registry = globalThis as { [GATES]?: WeakMap<object, UserOptions[]> };

/** The gate as a Jest reporter. List it first, so that the others see excused failures as skipped. */
export class QmexpectReporter {
  readonly #config: Config.GlobalConfig;
  /** Only the first gate of a run has these. However many ways a config names it, that one acts for all. */
  readonly #options: UserOptions[] | undefined;
  readonly #gated = new GatedRun<LiveRun>();
  #fault: unknown;
  #red = false;

  constructor(config: Config.GlobalConfig, options: UserOptions = {}) {
    const starting = (registry[GATES] ??= new WeakMap());
    this.#config = config;
    if (!starting.has(config)) starting.set(config, (this.#options = []));
    starting.get(config)!.push(options);
    try {
      if (this.#options) replacePlaceholder(config);
    } catch (error) {
      this.#fault = error;
    }
  }

  async onRunStart(results: AggregatedResult, { showStatus }: { showStatus?: boolean } = {}): Promise<void> {
    const config = this.#config;
    registry[GATES]?.delete(config);
    if (!this.#options) return;
    const root = findRoot(config.rootDir);
    const gate = await this.#gated.open(
      {
        runner: 'jest',
        root,
        options: this.#options,
        shard: config.shard && { index: config.shard.shardIndex, count: config.shard.shardCount },
        seed: config.randomize ? config.seed : undefined,
        watch: config.watch || config.watchAll,
        hasOperands: hasOperands(config),
        updating: config.updateSnapshot === 'all',
        runnerPrintsReport: config.reporters?.some(([name]) => name === 'default' || name === 'agent') ?? false,
        stdoutTaken: config.useStderr || (config.json && !config.outputFile),

        runnerFailed: () => !results.success,
      },
      (run) => run.exitingEarly(),
    );
    if (this.#fault) gate.fault(this.#fault);
    const idOf = await fileIds(config, root);
    this.#gated.begin(() => new LiveRun(config, gate, root, idOf, !showStatus));
  }

  onTestFileStart(test: Test): void {
    this.#gated.guard((run) => run.fileStarted(test));
  }

  onTestCaseStart({ path }: Test, test: Titled): void {
    this.#gated.guard(({ running }) => running.testStarted(path, test));
  }

  onTestCaseResult({ path }: Test, test: TestCaseResult): void {
    if (test.status !== 'todo') this.#gated.guard(({ running }) => running.testEnded(path, test));
  }

  onTestFileResult(test: Test, file: TestResult, results: AggregatedResult): void {
    this.#gated.guard((run) => run.fileEnded(test, file, results));
    this.#gated.guard(() => redrawFailures(test, file, this.#config));
  }

  /** Under `bail`, Jest calls this again for each file that ends meanwhile, and exits as soon as any call returns. */
  async onRunComplete(contexts: Iterable<TestContext>, results: AggregatedResult): Promise<void> {
    this.#red = await this.#gated.finish((run) => run?.end(results, [...contexts]));
    const { bail } = this.#config;
    // After these Jest exits without asking for errors.
    if (results.runExecError || (bail > 0 && results.numFailedTests >= bail)) this.#gated.showReport();
  }

  /** Jest asks this after every reporter has finished, and is red if there is one. It survives `--forceExit`. */
  getLastError(): Error | undefined {
    this.#gated.showReport();
    return this.#red ? new Error(messages.redInJest()) : undefined;
  }
}
