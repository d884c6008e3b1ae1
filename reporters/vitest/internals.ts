/** Every use of what Vitest does not make public, apart from attaching the plugin. Paths are in Vitest's
 * repository, below packages/vitest. Tasks and their results are those that src/node/reporters/reported-tasks.ts wraps. */
import type { Reporter, TestCase, TestModule, TestProject, TestSpecification, TestSuite, Vitest } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import { InputError } from '../../src/messages/error.js';
import type { RunEnd, RunHeader } from '../../src/result/run.js';
import type { Trace } from './trace.js';

type Entity = TestCase | TestSuite | TestModule;

interface TaskResult {
  state: string;
  errors?: { message?: string }[] | undefined;
  hooks?: Record<string, string>;
  startTime?: number;
  note?: string;
  /** The result as it was before it was changed. It survives a blob report. */
  qmexpect?: TaskResult;
  qmexpectTrace?: Trace;
}

/** What a shard leaves on each of its files, for `--merge-reports` to find. */
export interface Stamp {
  readonly header: RunHeader;
  readonly end: RunEnd;
}

interface Task {
  mode: string;
  result?: TaskResult;
  tasks?: Task[];
  setupDuration?: number;
  qmexpect?: Stamp;
  qmexpectObserved?: true;
}

export function unknown(detail: string): never {
  throw new InputError(messages.unknownInternals({ runner: 'Vitest', detail }));
}

function taskOf(entity: Entity): Task {
  const { task } = entity as { task?: Task };
  return typeof task?.mode === 'string' ? task : unknown('task');
}

/** The hooks that started and did not finish. */
export function failedHooks(entity: Entity): string[] {
  const { hooks = {} } = taskOf(entity).result ?? {};
  return Object.keys(hooks).filter((name) => hooks[name] === 'run');
}

/** What the in-worker part saw, if it failed. */
export function traceOf(entity: Entity): Trace | undefined {
  return taskOf(entity).result?.qmexpectTrace;
}

/** Whether the in-worker part was there when the file's tests were collected. */
export function wasObserved(module: TestModule): boolean {
  return taskOf(module).qmexpectObserved === true;
}

/** Whether the file's setup files have all loaded. */
export function wasSetUp(module: TestModule): boolean {
  return taskOf(module).setupDuration !== undefined;
}

export function hasStarted(entity: Entity): boolean {
  return taskOf(entity).result?.startTime !== undefined;
}

/** Changes what the runner and the other reporters see, and keeps the truth beside it. */
export function amend(entity: Entity, change: Pick<TaskResult, 'state' | 'errors' | 'note'>): void {
  const task = taskOf(entity);
  const before = task.result ?? unknown('result');
  task.result = { ...before, errors: undefined, ...change, qmexpect: before.qmexpect ?? before };
  if (change.state === 'skip') task.mode = 'skip';
  if (change.state !== 'fail' && !entity.ok()) unknown('state');
}

/**
 * An editor's reporter reads the results as the worker sent them. This puts the amended ones in their place. Relies on
 * `idMap` in src/node/state.ts.
 */
export function amendPacks(vitest: Vitest, packs: readonly (readonly unknown[])[]): void {
  const { idMap } = vitest.state as unknown as { idMap: Map<unknown, Task> };
  for (const pack of packs) {
    const result = idMap.get(pack[0])?.result;
    if (result?.qmexpect) (pack as unknown[])[1] = result;
  }
}

export function isAmended(entity: Entity): boolean {
  return taskOf(entity).result?.qmexpect !== undefined;
}

/** Undoes `amend` throughout a file that comes from a blob report, so that it is judged afresh. */
export function restore(module: TestModule): void {
  const visit = (task: Task): void => {
    if (task.result?.qmexpect) [task.result, task.mode] = [task.result.qmexpect, 'run'];
    task.tasks?.forEach(visit);
  };
  visit(taskOf(module));
}

export function setStamp(module: TestModule, stamp: Stamp): void {
  taskOf(module).qmexpect = stamp;
}

export function stampOf(module: TestModule): Stamp | undefined {
  return taskOf(module).qmexpect;
}

/** The stamp of each file in the blob reports that are being merged. Relies on `mergeReports` in src/node/core.ts. */
export function blobStamps(vitest: Vitest): (Stamp | undefined)[] {
  const { blobs } = vitest.state as { blobs?: { files?: Task[] } };
  return (blobs?.files ?? unknown('blobs')).map((file) => file.qmexpect);
}

export function reportersOf(vitest: Vitest): Reporter[] {
  const { reporters } = vitest as { reporters?: Reporter[] };
  return Array.isArray(reporters) ? reporters : unknown('reporters');
}

/** `report` in src/node/core.ts calls reporters in order, and no other may see a failure before it is excused. */
export function putFirst(vitest: Vitest, reporter: Reporter): void {
  Object.assign(vitest, { reporters: [reporter, ...reportersOf(vitest).filter((other) => other !== reporter)] });
}

/**
 * On GitHub Actions our stream annotates the failures, with their verdicts, so src/node/reporters/github-actions.ts
 * must not as well.
 */
export function annotateOnce(vitest: Vitest): void {
  if (process.env.GITHUB_ACTIONS !== 'true') return;
  const { logger } = vitest;
  for (const reporter of reportersOf(vitest).filter((other) => other.constructor.name === 'GithubActionsReporter')) {
    const hooks = reporter as Record<string, ((...args: unknown[]) => void) | undefined>;
    const name = hooks.onTestRunEnd ? 'onTestRunEnd' : 'onFinished';
    const end = hooks[name];
    // It prints nothing else at the end, and its job summary goes to a file.
    hooks[name] = (...args): void => {
      const { log } = logger;
      logger.log = (): void => {};
      try {
        end?.apply(reporter, args);
      } finally {
        logger.log = log;
      }
    };
  }
}

export function namePatternOf(vitest: Vitest): unknown {
  return (vitest as { configOverride?: { testNamePattern?: unknown } }).configOverride?.testNamePattern;
}

/** The test files that the project would have if it looked in this folder. Relies on `globFiles` in src/node/project.ts. */
export function filesBelow(project: TestProject, folder: string): Promise<string[]> {
  const { globFiles } = project as {
    globFiles?: (include: string[], exclude: string[], cwd: string) => Promise<string[]>;
  };
  return (globFiles ?? unknown('globFiles')).call(project, project.config.include, project.config.exclude, folder);
}

export function fileFiltersOf(vitest: Vitest): string[] {
  return (vitest as { filenamePattern?: string[] }).filenamePattern ?? [];
}

/**
 * Adds the files that `wanted` picks to those that Vitest finds to be affected by a change. Relies on
 * src/node/specifications.ts.
 */
export function widenChanged(vitest: Vitest, wanted: () => Promise<(path: string) => boolean>): void {
  type Filter = (all: TestSpecification[], ...rest: unknown[]) => Promise<TestSpecification[]>;
  const { specifications } = vitest as unknown as { specifications?: { filterTestsBySource?: Filter } };
  const filter = specifications?.filterTestsBySource?.bind(specifications) ?? unknown('changed');
  specifications!.filterTestsBySource = async (all, ...rest) => {
    const [affected, isWanted] = await Promise.all([filter(all, ...rest), wanted()]);
    return [...new Set([...affected, ...all.filter(({ moduleId }) => isWanted(moduleId))])];
  };
}

/** As in src/typecheck/typechecker.ts. */
interface Checker {
  getResult(): object;
  getOutput(): string;
  getExitCode(): number | false;
}

export function checkerOf(project: TestProject): Checker | undefined {
  return (project as { typechecker?: Checker }).typechecker;
}
