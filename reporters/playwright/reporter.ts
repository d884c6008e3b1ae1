import { join } from 'node:path';
import type {
  FullConfig,
  FullResult,
  Reporter,
  Suite,
  TestCase,
  TestError,
  TestResult,
} from '@playwright/test/reporter';
import { messages } from '../../src/messages/catalogue.js';
import { mergeGateOptions, type UserOptions } from '../../src/project/options.js';
import { DIST, findRoot } from '../../src/project/root.js';
import { pathFrom } from '../../src/result/paths.js';
import type { RunEnd } from '../../src/result/run.js';
import { raiseExitCode } from '../../src/run/gate/exit.js';
import type { Gate } from '../../src/run/gate/gate.js';
import { GatedRun } from '../../src/run/gate/gated-run.js';
import { RUNNERS } from '../../src/runners/registry.js';
import { type ChosenTests, chosenTestsOf, pathOf, withChangedEntries } from './coverage.js';
import { fileFilters, internalConfig, isInteractive, unknown, updatesSnapshots } from './internals.js';
import { LiveRun, problemsOf } from './live-run.js';

/** Among the options: what `qmexpect run` listens with. Playwright takes a reporter only from a file. */
export const LAUNCHER: unique symbol = Symbol.for('qmexpect.launcher');

export interface Launcher {
  readonly listing: boolean;
  chosen(suite: Suite): void;
  begun(suite: Suite): void;
  testBegun(test: TestCase): void;
  testEnded(test: TestCase, attempt: TestResult): void;
  ended(): void;
}

/** Playwright adds these to the options of every reporter. */
interface Added {
  readonly configDir?: string;
  readonly _mode?: string;
  readonly [LAUNCHER]?: Launcher;
}

/** The options of each reporter that the config of the run that is starting names as the gate. */
const GATES = Symbol.for('qmexpect.playwright.gates');
const starting = globalThis as { [GATES]?: UserOptions[] };

const PRELOAD = `--require=${join(DIST, RUNNERS.playwright.worker)}`;

/** What the config's other reporters do with the terminal. Where none prints, Playwright adds one. */
function neighbours({ reporter }: FullConfig): { runnerPrintsReport: boolean; stdoutTaken: boolean } {
  const stdoutTaken = reporter.some(([name, options]) => {
    const hasFile = ['NAME', 'FILE'].some((end) => process.env[`PLAYWRIGHT_${name.toUpperCase()}_OUTPUT_${end}`]);
    return /^(?:json|junit)$/.test(name) && !hasFile && !(options as { outputFile?: string } | undefined)?.outputFile;
  });
  return { stdoutTaken, runnerPrintsReport: !stdoutTaken && !reporter.some(([name]) => name === 'null') };
}

/** An old Playwright has other internals. The gate then opens all the same, to say so. */
function orElse<Value>(ask: () => Value, otherwise: Value): Value {
  try {
    return ask();
  } catch {
    return otherwise;
  }
}

/** The gate as a Playwright reporter. List it first, so that the others see excused failures as skipped. */
export class QmexpectReporter {
  /** Only the first gate of a run that is due a verdict has these. It acts for all. */
  readonly #options: UserOptions[] | undefined;
  readonly #root: string;
  readonly #launcher: Launcher | undefined;
  readonly #errors: TestError[] = [];
  readonly #gated = new GatedRun<LiveRun>();
  #config!: FullConfig;
  #opening: Promise<Gate> | undefined;
  #chosen: { suite: Suite; selection: ChosenTests } | undefined;

  #hasTests = false;

  constructor(given: UserOptions = {}) {
    const { configDir = '.', _mode: mode, [LAUNCHER]: launcher } = given as Added;
    const options = Object.fromEntries(
      Object.entries(given).filter(([name]) => !/^(?:_|configDir$|onlyFailures$)/.test(name)),
    );
    this.#root = findRoot(configDir);
    this.#launcher = launcher;
    if (!launcher && (mode === 'list' || mode === 'merge' || orElse(isInteractive, false))) return;
    if (!starting[GATES]) this.#options = starting[GATES] = [];
    starting[GATES].push(options);
  }

  /** Playwright's own reporters are of this kind, which hears of the config before global setup. */
  version(): 'v2' {
    return 'v2';
  }

  /** So that Playwright prints what it would without the gate. */
  printsToStdio(): boolean {
    return false;
  }

  onConfigure(config: FullConfig): void {
    delete starting[GATES];
    if (!this.#options) return;
    this.#config = config;
    const shuffle = orElse(() => internalConfig(config).configCLIOverrides.shuffle, undefined);
    this.#opening = this.#gated.open({
      runner: 'playwright',
      root: this.#root,
      options: this.#options,
      shard: config.shard ? { index: config.shard.current, count: config.shard.total } : undefined,
      seed: /^\d+$/.test(shuffle ?? '') ? Number(shuffle) : undefined,
      watch: false,
      hasOperands: orElse(() => fileFilters().length > 0, true),
      updating: updatesSnapshots(config),

      ...neighbours(config),
    });
  }

  async preprocess({ suite }: Pick<Parameters<NonNullable<Reporter['preprocess']>>[0], 'suite'>): Promise<void> {
    const gate = await this.#opening;
    if (!gate) return;
    const [config, root] = [this.#config, this.#root];
    try {
      this.#launcher?.chosen(suite);
      this.#chosen = { suite, selection: await chosenTestsOf(config, root, suite) };
      const changed = this.#launcher ? [] : await withChangedEntries(config, root, mergeGateOptions(this.#options!));
      const present = new Set(suite.suites.flatMap(({ suites }) => suites.map((file) => pathOf(config, file))));
      const missed = changed.filter((path) => !present.has(path));
      if (missed[0])
        gate.problem(messages.problemOnlyChanged({ count: missed.length, file: pathFrom(root, missed[0]) }));
    } catch (error) {
      gate.fault(error);
    }
  }

  /** After an error in loading, this is called with another suite, which is empty. */
  onBegin(suite: Suite): void {
    this.#hasTests = suite.suites.length > 0;
    if (this.#chosen?.suite !== suite) return;
    const { selection } = this.#chosen;
    this.#gated.begin((gate) => new LiveRun(gate, this.#config, this.#root, suite, selection));
    this.#gated.guard(() => this.#launcher?.begun(suite));
    // Workers are forked with this process's own arguments. `NODE_OPTIONS` would reach all that a test starts.
    process.execArgv.push(PRELOAD);
  }

  onTestBegin(test: TestCase): void {
    this.#gated.guard(() => this.#launcher?.testBegun(test));
  }

  onTestEnd(test: TestCase, attempt: TestResult): void {
    this.#gated.guard(() => this.#launcher?.testEnded(test, attempt));
    this.#gated.guard((run) => run.testEnded(test, attempt));
  }

  onError(error: TestError): void {
    this.#errors.push(error);
  }

  #end({ status }: FullResult, run: LiveRun | undefined, gate: Gate): RunEnd {
    if (run) return run.end(status, this.#errors, this.#launcher?.listing ?? false);
    if (this.#hasTests && !gate.hasFaults) unknown('preprocess');
    const empty = this.#errors.length === 1 && this.#errors[0]!.message?.startsWith('Error: No tests found');
    return { complete: empty ?? false, problems: empty ? [] : problemsOf(this.#root, this.#errors), loaded: [] };
  }

  async onEnd(result: FullResult): Promise<{ status: 'failed' } | undefined> {
    if (!(await this.#opening)) return undefined;
    process.execArgv = process.execArgv.filter((arg) => arg !== PRELOAD);
    this.#gated.guard(() => this.#launcher?.ended());
    if (!(await this.#gated.finish((run, gate) => this.#end(result, run, gate)))) return undefined;
    // A later reporter may return another status.
    process.on('exit', raiseExitCode);
    return result.status === 'passed' ? { status: 'failed' } : undefined;
  }

  /** Every reporter has printed by now, so the verdict is the last thing on the screen. */
  async onExit(): Promise<void> {
    this.#gated.showReport();
  }
}
