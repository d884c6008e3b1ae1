import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type {
  SerializedError,
  TestModule,
  TestProject,
  TestRunEndReason,
  TestSpecification,
  Vitest,
} from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { isAlive } from '../../src/project/atomic-write.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom, relativeTo } from '../../src/result/paths.js';
import { isFailure, Result } from '../../src/result/result.js';
import { type Coverage, originWithin, type RunEnd } from '../../src/result/run.js';
import { sentence } from '../../src/result/text.js';
import type { Gate } from '../../src/run/gate/gate.js';
import { stillRunning } from '../../src/run/gate/marks.js';
import type { Plan } from '../../src/run/gate/plan.js';
import { WorkerFolder } from '../../src/run/gate/worker-folder.js';
import type { Blobs } from './blobs.js';
import { leftOutByCall } from './coverage.js';
import { toFailure } from './failures.js';
import { restore, setStamp, stampOf } from './internals.js';
import { ModuleReport, type RunRecord } from './module-report.js';
import type { Provided } from './trace.js';
import { TYPES } from './type-tests.js';
import { addWorkerPart } from './worker-part.js';

/**
 * Each project's own `bail`. Vitest's workers, in src/runtime/runners/index.ts, would count excused failures toward it,
 * so the reporter takes it over.
 */
const bails = new WeakMap<TestProject, number>();

/** One of Vitest's runs under the gate. Watch mode has many. */
export class LiveRun {
  readonly gate: Gate;
  readonly #vitest: Vitest;
  readonly #specifications: readonly TestSpecification[];
  readonly #blobs: Blobs | undefined;
  readonly #record: RunRecord;
  readonly #reports = new Map<string, ModuleReport>();
  readonly #modules = new Map<string, TestModule>();
  #marks: WorkerFolder | undefined;
  #failures = 0;
  #cancelled = false;

  constructor(vitest: Vitest, gate: Gate, root: string, specifications: readonly TestSpecification[], blobs?: Blobs) {
    this.gate = gate;
    this.#vitest = vitest;
    this.#specifications = specifications;
    this.#blobs = blobs;
    this.#record = {
      gate,
      root,
      relative: relativeTo(root),
      loaded: [],
      skipped: [],
      leftOut: leftOutByCall(vitest, specifications),
    };
  }

  /** Tells each project's workers what they need to know. */
  prepare(): void {
    if (this.#blobs) return;
    const plans = new Map<TestProject, Record<string, Plan>>();
    for (const { project, moduleId } of this.#specifications) {
      const own = plans.get(project) ?? {};
      const plan = this.gate.planFor(fileId(pathFrom(this.#record.root, moduleId), project.name));
      if (plan) own[moduleId] = plan;
      plans.set(project, own);
    }
    this.#marks = new WorkerFolder();
    const runners = pathToFileURL(join(this.#vitest.distPath, 'runners.js')).href;
    for (const [project, own] of plans) {
      const { config } = project;
      if (config.bail) bails.set(project, config.bail);
      config.bail = 0;
      // A worker may outlive a run in watch mode, and meet a plan in the next.
      addWorkerPart(project, Object.keys(own).length > 0 || this.#vitest.config.watch);
      project.provide(
        'qmexpect' as never,
        { plans: own, runners, marks: this.#marks.path } satisfies Provided as never,
      );
    }
  }

  collected(module: TestModule): void {
    if (this.#blobs) restore(module);
    this.#reports.delete(module.id);
    this.#modules.set(module.id, module);
  }

  failedEarly(id: string): void {
    const module = this.#modules.get(id);
    if (module) this.reportOf(module).end({ cancelled: false });
  }

  reportOf(module: TestModule): ModuleReport {
    let report = this.#reports.get(module.id);
    if (!report) {
      const stamp = this.#blobs && stampOf(module);
      const origin = stamp && originWithin(this.gate.header, stamp.header);
      report = new ModuleReport(module, this.#record, (result) =>
        this.#add(origin ? result.set(Result.ORIGIN, origin) : result, module.project),
      );
      this.#reports.set(module.id, report);
    }
    return report;
  }

  #add(result: Result, project: TestProject): string | undefined {
    const note = this.gate.add(result);
    if (note !== undefined || result.kind !== 'test' || !isFailure(result.outcome)) return note;
    if (++this.#failures >= (bails.get(project) ?? Infinity) && !this.#cancelled) {
      this.#cancelled = true;
      this.gate.bailed();
      // Not awaited: it waits for the run, which waits for this reporter.
      this.#vitest.cancelCurrentRun('test-failure').catch((error: unknown) => this.gate.fault(error));
    }
    return undefined;
  }

  /** By Vitest's id of each file that its worker did not finish: the tests that had not ended. */
  #takeMarks(): Map<string, { running: string[]; workerGone: boolean }> {
    const left = Array.from(this.#marks?.take() ?? [], ([name, text]) => {
      return [
        name.replace(/^\d+ /, ''),
        { running: stillRunning(text), workerGone: !isAlive(parseInt(name, 10)) },
      ] as const;
    });
    return new Map(left);
  }

  /** Vitest 3 exits when it loses a worker. A code above 128 tells of a signal, for which no test is to blame. */
  exitingEarly(code: number): void {
    const unfinished = [...this.#takeMarks()].flatMap(([id, marks]) => {
      const module = this.#modules.get(id);
      return code > 0 && code < 128 && module?.state().match(/pending|queued/) ? { module, ...marks } : [];
    });
    const lost = unfinished.filter(({ workerGone }) => workerGone);
    // A killed process counts as there until it is reaped.
    for (const { module, running } of lost.length > 0 ? lost : unfinished) this.reportOf(module).blameCrash(running);
  }

  end(
    modules: readonly TestModule[],
    errors: readonly SerializedError[],
    reason: TestRunEndReason,
    coverage: Coverage,
  ): RunEnd {
    const { config } = this.#vitest;
    const { root, loaded, skipped, relative } = this.#record;
    const cancelled = reason === 'interrupted';
    // Vitest 3 and 4 start a shard with the files of all shards.
    let complete = !cancelled && (config.shard !== undefined || modules.length >= this.#specifications.length);
    const marked = this.#takeMarks();
    for (const module of modules) {
      const report = this.reportOf(module);
      if (!report.end({ cancelled, running: marked.get(module.id)?.running })) complete = false;
    }
    if (modules.length === 0 && reason === 'failed' && this.#specifications.length > 0) complete = false;
    for (const error of config.dangerouslyIgnoreUnhandledErrors ? [] : errors) {
      const detail = sentence(relative(toFailure(error).message) || messages.causeException());
      const source = error?.VITEST_TEST_PATH as string | undefined;
      const path = source && pathFrom(root, source);
      // `listenForErrors` in Vitest's worker gives the title of the test that last started.
      const inFile = modules.filter(({ moduleId }) => moduleId === source);
      const running = inFile.flatMap((module) => this.reportOf(module).testsTitled(error.VITEST_TEST_NAME));
      this.gate.problem(messages.problemUnhandled({ detail: path ? `${detail} (${path})` : detail }), path, running);
    }

    // Type tests that did not run beside their file are not gone, and alone they prove nothing of the file.
    const files = loaded.filter((id) => !id.endsWith(TYPES));
    const checked = new Set(loaded);
    const unchecked = this.gate.lists(TYPES) ? files.map((id) => id + TYPES).filter((id) => !checked.has(id)) : [];
    const gaps = this.#blobs?.gaps(this.gate.conditionNames) ?? [];
    const summary = { ...(this.#blobs?.coverage ?? coverage), complete: complete && gaps.length === 0, problems: [] };
    const stamp = { header: this.gate.header, end: summary };
    for (const module of modules) setStamp(module, stamp);
    return {
      ...summary,
      problems: gaps,
      mayBeEmpty: config.passWithNoTests,
      loaded: files,
      skipped: [...skipped, ...unchecked],
    };
  }
}
