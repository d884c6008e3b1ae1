import { join } from 'node:path';
import type {
  SerializedError,
  TestModule,
  TestProject,
  TestRunEndReason,
  TestSpecification,
  Vitest,
} from 'vitest/node';
import type { Gate } from '../../src/gate/gate.js';
import type { Plan } from '../../src/gate/plan.js';
import { messages } from '../../src/messages/catalogue.js';
import { DIST } from '../../src/project/dist.js';
import { fileId } from '../../src/result/id.js';
import { originWithin } from '../../src/result/merge.js';
import { pathFrom, relativeTo } from '../../src/result/paths.js';
import { isFailure, Result } from '../../src/result/result.js';
import type { RunEnd } from '../../src/result/run.js';
import { sentence } from '../../src/result/text.js';
import type { Blobs } from './blobs.js';
import { toFailure } from './failures.js';
import { namePatternOf, restore, setStamp, stampOf } from './internals.js';
import { ModuleReport, type RunRecord } from './module-report.js';

const SETUP_FILE = join(DIST, 'vitest-setup.ts').replaceAll('\\', '/');

/** Each project's own `bail`. Workers would count excused failures toward it, so the reporter takes it over. */
const bails = new WeakMap<TestProject, number>();

function isNarrowed(specification: TestSpecification): boolean {
  const { testLines, testIds, testNamePattern, testTagsFilter } = specification;
  return Boolean(testLines?.length || testIds?.length || testNamePattern || testTagsFilter?.length);
}

/** One of Vitest's runs under the gate. Watch mode has many. */
export class LiveRun {
  readonly gate: Gate;
  readonly #vitest: Vitest;
  readonly #specifications: readonly TestSpecification[];
  readonly #blobs: Blobs | undefined;
  readonly #record: RunRecord;
  readonly #reports = new Map<string, ModuleReport>();
  readonly #modules = new Map<string, TestModule>();
  #failures = 0;
  #cancelled = false;

  constructor(vitest: Vitest, gate: Gate, root: string, specifications: readonly TestSpecification[], blobs?: Blobs) {
    this.gate = gate;
    this.#vitest = vitest;
    this.#specifications = specifications;
    this.#blobs = blobs;
    this.#record = { root, relative: relativeTo(root), loaded: [], skipped: [], problems: [] };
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
    for (const [project, own] of plans) {
      const { config } = project;
      if (config.bail) bails.set(project, config.bail);
      config.bail = 0;
      const installed = config.setupFiles.includes(SETUP_FILE);
      if (!installed && Object.keys(own).length === 0) continue;
      if (!installed) config.setupFiles = [SETUP_FILE, ...config.setupFiles];
      project.provide('qmexpect' as never, own as never);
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
      // Not awaited: it waits for the run, which waits for this reporter.
      this.#vitest.cancelCurrentRun('test-failure').catch((error: unknown) => this.gate.fault(error));
    }
    return undefined;
  }

  end(modules: readonly TestModule[], errors: readonly SerializedError[], reason: TestRunEndReason): RunEnd {
    const { config } = this.#vitest;
    const { loaded, skipped, problems, relative } = this.#record;
    const cancelled = reason === 'interrupted';
    // Vitest 3 and 4 start a shard with the files of all shards.
    let complete = !cancelled && (config.shard !== undefined || modules.length >= this.#specifications.length);
    for (const module of modules) {
      const report = this.reportOf(module);
      if (!report.end({ cancelled })) complete = false;
    }
    if (modules.length === 0 && reason === 'failed' && this.#specifications.length > 0) complete = false;
    if (!config.dangerouslyIgnoreUnhandledErrors) {
      for (const error of errors)
        problems.push(messages.problemUnhandled({ detail: sentence(relative(toFailure(error).message)) }));
    }

    const gaps = this.#blobs?.gaps ?? [];
    const narrowed =
      Boolean(namePatternOf(this.#vitest) ?? config.tagsFilter?.length) || this.#specifications.some(isNarrowed);
    const end: RunEnd = {
      complete: complete && gaps.length === 0,
      problems: [...new Set([...gaps, ...problems])],
      filtered: narrowed || this.#blobs?.filtered,
      mayBeEmpty: config.passWithNoTests,
      loaded,
      skipped,
    };
    const stamp = { header: this.gate.header, end: { complete: end.complete, problems: [], filtered: end.filtered } };
    for (const module of modules) setStamp(module, stamp);
    return end;
  }
}
