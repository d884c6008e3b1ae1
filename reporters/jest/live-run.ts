import type { AggregatedResult, Config, Test, TestCaseResult, TestResult } from '@jest/reporters';
import type { Gate } from '../../src/gate/gate.js';
import { messages } from '../../src/messages/catalogue.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom, relativeTo } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';
import type { RunEnd } from '../../src/result/run.js';
import { fileResults } from './file-results.js';
import { attachWorker, excuse } from './internals.js';
import { arrangeNamesakes } from './namesakes.js';
import { PlanFolder } from './plans.js';

/** One of Jest's runs under the gate. */
export class LiveRun {
  readonly gate: Gate;
  readonly #config: Config.GlobalConfig;
  readonly #root: string;
  readonly #relative: (text: string) => string;
  readonly #plans = new PlanFolder();
  /** Paths of the running files in which a test has started. */
  readonly #began = new Set<string>();
  readonly #loaded: string[] = [];
  readonly #skipped: string[] = [];
  readonly #problems: string[] = [];
  #files = 0;
  #crashed = false;

  constructor(config: Config.GlobalConfig, gate: Gate, root: string) {
    this.gate = gate;
    this.#config = config;
    this.#root = root;
    this.#relative = relativeTo(root);
  }

  #idOf({ path, context }: Test): string {
    return fileId(pathFrom(this.#root, path), context.config.displayName?.name);
  }

  fileStarted(test: Test): void {
    const plan = this.gate.planFor(this.#idOf(test));
    if (plan) this.#plans.write(test, plan);
    attachWorker(test);
  }

  testStarted({ path }: Test): void {
    this.#began.add(path);
  }

  fileEnded(test: Test, file: TestResult, run: AggregatedResult): void {
    const id = this.#idOf(test);
    const site = { maker: 'j', path: pathFrom(this.#root, test.path), relative: this.#relative };
    const { tests, resources, problems, skipped, state, trace } = fileResults(
      file,
      id,
      site,
      this.#began.delete(test.path),
    );
    if (!trace && this.#config.randomize) {
      arrangeNamesakes(
        tests.map(({ result }) => result),
        (result) => this.gate.wouldExcuse(result),
      );
    }

    const excused = new Set(
      resources.filter((result) => this.gate.add(result) !== undefined).map((result) => result.id),
    );
    const natives = new Set<TestCaseResult>();
    for (const { result, native } of tests) {
      if (this.gate.add(result) !== undefined || excused.has(result.get(Result.RESOURCE) ?? '')) natives.add(native);
    }
    // Jest has one error for the file: that it did not load, or all that its `afterAll` hooks and strays threw.
    const causes = resources.filter(({ kind }) => state !== 'loaded' || kind === 'resource_cleanup');
    const fileError = problems.length === 0 && causes.length > 0 && causes.every((result) => excused.has(result.id));
    excuse(file, run, natives, fileError && Boolean(file.testExecError));

    this.#files++;
    this.#crashed ||= state === 'crashed';
    if (state === 'loaded') this.#loaded.push(id);
    this.#skipped.push(...skipped);
    this.#problems.push(...problems);
  }

  end(run: AggregatedResult): RunEnd {
    this.#plans.remove();
    const { failure, uncheckedKeysByFile, filesRemovedList } = run.snapshot;
    const obsolete = failure ? [...uncheckedKeysByFile.map(({ filePath }) => filePath), ...filesRemovedList] : [];
    const snapshots = obsolete.map((path) => messages.problemSnapshots({ file: pathFrom(this.#root, path) }));
    return {
      complete: !run.wasInterrupted && !run.runExecError && !this.#crashed && this.#files >= run.numTotalTestSuites,
      problems: [...new Set([...this.#problems, ...snapshots])],
      filtered: Boolean(this.#config.testNamePattern),
      // Jest has already decided whether finding no test files is fine, as it is with `--onlyChanged`.
      mayBeEmpty: run.numTotalTestSuites === 0,
      loaded: this.#loaded,
      skipped: this.#skipped,
    };
  }
}
