import { writeFileSync } from 'node:fs';
import type { AggregatedResult, Config, Test, TestCaseResult, TestContext, TestResult } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import { pathFrom, relativeTo } from '../../src/result/paths.js';
import { isFailure, Result } from '../../src/result/result.js';
import type { RunEnd } from '../../src/result/run.js';
import type { Gate } from '../../src/run/gate/gate.js';
import { treatmentFor } from '../../src/run/gate/plan.js';
import { filtersByName } from '../../src/run/gate/runner-command.js';
import { WorkerFolder } from '../../src/run/gate/worker-folder.js';
import { RUNNERS } from '../../src/runners/registry.js';
import { coverageOf, missedEntries } from './coverage.js';
import { type FileResults, fileResults } from './file-results.js';
import { attachWorker, excuse, excuseSnapshots, hasOwnRunner } from './internals.js';
import { arrangeNamesakes, isHook, regular } from './other-runner.js';
import { RunningTests } from './running.js';
import { planPath, PLANS_VARIABLE } from './trace.js';

/** One of Jest's runs under the gate. */
export class LiveRun {
  readonly gate: Gate;
  readonly #config: Config.GlobalConfig;
  readonly #root: string;
  readonly #relative: (text: string) => string;
  readonly #idOf: (test: Test) => string;
  readonly #plans = new WorkerFolder();
  readonly #inBand: boolean;
  readonly #chosenByCall: RegExp | undefined;
  readonly running: RunningTests;
  readonly #loaded: string[] = [];
  readonly #skipped: string[] = [];
  readonly #ran = new Set<string>();
  #files = 0;
  #crashed = false;

  constructor(config: Config.GlobalConfig, gate: Gate, root: string, idOf: (test: Test) => string, inBand: boolean) {
    // The workers inherit this. In the config, plans would spoil Jest's transform cache.
    process.env[PLANS_VARIABLE] = this.#plans.path;
    this.#inBand = inBand;
    this.running = new RunningTests(inBand ? gate.marks : undefined);
    this.#idOf = idOf;
    this.#chosenByCall =
      config.testNamePattern && filtersByName() ? new RegExp(config.testNamePattern, 'i') : undefined;
    this.gate = gate;
    this.#config = config;
    this.#root = root;
    this.#relative = relativeTo(root);
  }

  fileStarted(test: Test): void {
    const id = this.#idOf(test);
    this.running.fileStarted(test.path, id);
    const plan = this.gate.planFor(id);
    if (plan) writeFileSync(planPath(this.#plans.path, test.context.config.id, test.path), JSON.stringify(plan));
    attachWorker(test);
  }

  /** A test that runs in Jest's own process can end that. */
  exitingEarly(): void {
    this.#plans.take();
    for (const [file, tests] of this.#inBand ? this.running.unfinished() : []) this.gate.crashed(file, tests);
  }

  fileEnded(test: Test, file: TestResult, run: AggregatedResult): void {
    const id = this.#idOf(test);
    const { qmexpectFault: fault } = file as { qmexpectFault?: string };
    if (fault) this.gate.fault(fault);
    const path = pathFrom(this.#root, test.path);
    const site = {
      letter: RUNNERS.jest.letters.former,
      path,
      relative: this.#relative,
      chosenByCall: this.#chosenByCall,
    };
    const read = hasOwnRunner(test) ? regular(file) : file;
    const began = this.running.hasBegun(test.path);
    const { tests, resources, problems, skipped, state, trace } = fileResults(read, id, site, began);
    if (state === 'crashed' && /jest worker|Call retries/i.test(file.testExecError?.message ?? ''))
      for (const [, running] of this.running.unfinished(test.path)) this.gate.crashed(id, running);
    this.running.fileEnded(test.path);
    if (read !== file && !trace) this.#noteLimits(id, tests);
    if (!trace && this.#config.randomize) {
      arrangeNamesakes(
        tests.map(({ result }) => result),
        (result) => this.gate.wouldExcuse(result),
      );
    }

    const excused = new Set<string | undefined>();
    const natives = new Set<TestCaseResult>();
    let snapshots = 0;
    for (const { result, unmatched } of resources) {
      if (this.gate.add(result) === undefined) continue;
      excused.add(result.id);
      snapshots += unmatched;
    }
    for (const { result, native, unmatched } of tests) {
      if (this.gate.add(result) === undefined && !excused.has(result.annotations[Result.RESOURCE])) continue;
      natives.add(read === file ? native : file.testResults[read.testResults.indexOf(native)]!);
      snapshots += unmatched;
    }
    // Jest has one error for the file: that it did not load, or all that its `afterAll` hooks and strays threw.
    const causes = resources
      .map(({ result }) => result)
      .filter(({ kind }) => state !== 'loaded' || kind === 'resource_cleanup');
    const fileError = problems.length === 0 && causes.length > 0 && causes.every((result) => excused.has(result.id));
    excuse(file, run, natives, fileError && Boolean(file.testExecError));
    excuseSnapshots(file, run, snapshots);

    this.#ran.add(id);
    this.#files++;
    this.#crashed ||= state === 'crashed';
    if (state === 'loaded') this.#loaded.push(id);
    this.#skipped.push(...skipped);
    for (const problem of problems) this.gate.problem(problem, site.path);
  }

  #noteLimits(file: string, tests: FileResults['tests']): void {
    const plan = this.gate.planFor(file);
    const treatment = plan && treatmentFor({ ...plan, only: undefined, labels: undefined });
    for (const { result, native } of tests) {
      if (isHook(native) && isFailure(result.outcome))
        result.set(Result.INEXCUSABLE, messages.inexcusableOtherRunner());
      if (result.outcome !== 'UNTESTED' && treatment?.(result.id) === 'skip')
        this.gate.notice(messages.skipHasNoEffect({ file }));
    }
  }

  /** `contexts` are the projects in which a file ran. */
  async end(run: AggregatedResult, contexts: readonly TestContext[]): Promise<RunEnd> {
    this.#plans.take();
    const { failure, uncheckedKeysByFile, filesRemovedList } = run.snapshot;
    const obsolete = failure ? [...uncheckedKeysByFile.map(({ filePath }) => filePath), ...filesRemovedList] : [];
    for (const file of obsolete.map((path) => pathFrom(this.#root, path)))
      this.gate.problem(messages.problemSnapshots({ file }), file);
    const missed = (await missedEntries(this.#config, contexts)).map(this.#idOf).filter((id) => !this.#ran.has(id));
    const { bail } = this.#config;
    const all = this.#files >= run.numTotalTestSuites;
    if (!all && bail > 0 && run.numFailedTests >= bail) this.gate.bailed();
    return {
      complete: !run.wasInterrupted && !run.runExecError && !this.#crashed && all,
      problems: missed.length > 0 ? [messages.problemEntriesChanged({ count: missed.length, file: missed[0]! })] : [],
      ...(await coverageOf(this.#config, contexts)),
      // Jest has already decided whether finding no test files is fine, as it is with `--onlyChanged`.
      mayBeEmpty: run.numTotalTestSuites === 0,
      loaded: this.#loaded,
      skipped: this.#skipped,
    };
  }
}
