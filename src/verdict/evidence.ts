import { type Circumstances, conditionsHold, type Facts, factsOf } from '../expectations/conditions.js';
import { type Entry, isExpired, isForeign, scriptOf } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { legOf } from '../expectations/legs.js';
import { isPattern, mayMatchBelow } from '../expectations/pattern.js';
import { splitTyped } from '../expectations/typed.js';
import { coverageAt, isPartial } from '../result/coverage.js';
import { groupBy } from '../result/group.js';
import {
  fileOf,
  resourceOf,
  scopeOf,
  scopesOf,
  SEPARATOR,
  splitProject,
  unescapeTitle,
  withProject,
} from '../result/id.js';
import { isFailure, Result } from '../result/result.js';
import { type Coverage, PACKAGE, type RunEnd, type RunHeader } from '../result/run.js';
import { familyOf } from '../result/signature.js';
import { isRunner, RUNNER_NAMES, RUNNERS } from '../runners/registry.js';
import type { Activity } from './report.js';

/** One file in one project of one run. */
interface FileRun {
  readonly project: string;
  target: string | undefined;
  /** The suites in which a test executed, each with the separator after it. */
  readonly executed: Set<string>;
}

/** What one run proves about entries that it has no result for. */
export class RunEvidence {
  readonly #header: RunHeader;
  readonly #facts: Facts;
  readonly #today: string;
  /** By file, then by project. */
  readonly #files = new Map<string, Map<string, FileRun>>();
  /** A file of each project. */
  readonly #projects = new Map<string, FileRun>();
  readonly #resources = new Map<string, Result>();
  #last: { scope: string; fileRun: FileRun; executed: boolean } | undefined;
  #end: RunEnd = { complete: false, problems: [] };
  #loaded = new Set<string>();
  /** The suites that were skipped whole, each with the separator after it, and the same by file. */
  #skipped = new Set<string>();
  #skippedIn = new Map<string, string[]>();

  constructor(header: RunHeader, today: string) {
    this.#header = header;
    this.#facts = factsOf(header.annotations);
    this.#today = today;
  }

  #fileRun(file: string): FileRun {
    const [project, path] = splitProject(file);
    const projects = this.#files.get(path) ?? new Map<string, FileRun>();
    const fileRun = projects.get(project) ?? { project, target: undefined, executed: new Set() };
    if (!this.#projects.has(project)) this.#projects.set(project, fileRun);
    this.#files.set(path, projects.set(project, fileRun));
    return fileRun;
  }

  add(result: Result): void {
    const scope = scopeOf(result.id);
    // An id of one part, as QMTest's are, lies in no file.
    if (scope === '') return;
    if (scope !== this.#last?.scope) {
      const fileRun = this.#fileRun(fileOf(scope));
      fileRun.target = result.get(Result.TARGET);
      this.#last = { scope, fileRun, executed: false };
    }
    if (result.kind !== 'test') this.#resources.set(result.id, result);
    else if (result.outcome !== 'UNTESTED' && !this.#last.executed) {
      this.#last.executed = true;
      for (const suite of scopesOf(scope)) this.#last.fileRun.executed.add(suite);
    }
  }

  close(end: RunEnd): void {
    this.#end = end;
    this.#loaded = new Set(end.loaded);
    for (const file of this.#loaded) this.#fileRun(file);
    const skipped = (end.skipped ?? []).map((suite) => splitProject(suite)[1]);
    this.#skipped = new Set(skipped.map((suite) => suite + SEPARATOR));
    this.#skippedIn = groupBy(skipped, fileOf);
  }

  get files(): ReadonlyMap<string, unknown> {
    return this.#files;
  }

  /** Runs with the same key give the same answers about a file that neither has, so only one need be asked. */
  answerKey(conditionNames: Iterable<string>): string {
    const { complete, loaded, parts } = this.#end;
    const places = [...this.#projects.values(), this.#last?.fileRun].map((each) => [each?.project, each?.target]);
    const leg = legOf(this.#facts, [...conditionNames, PACKAGE]);
    return JSON.stringify([leg, complete, !loaded, isPartial(this.#end), parts, places]);
  }

  #coverageAt({ id }: Entry): Coverage | undefined {
    return coverageAt({ header: this.#header, end: this.#end }, id);
  }

  activity(): Pick<Activity, 'files' | 'blockers'> {
    const files = [...this.#files].flatMap(([path, projects]) =>
      [...projects.keys()].map((project) => withProject(path, project)),
    );
    const blockers = [...this.#resources.values()].filter(
      ({ id, outcome }) => isFailure(outcome) && this.#fileRun(fileOf(id)).executed.size === 0,
    );
    return { files, blockers };
  }

  /** For an entry that names no result: true if it applies here and its file did not run, false if its file ran. */
  findsIdle(entry: Entry): boolean | undefined {
    const file = fileOf(entry.id);
    const coverage = this.#coverageAt(entry);
    // A pattern over several files may be meant for any package.
    if (!coverage || isPartial(isPattern(file) ? this.#end : coverage)) return undefined;
    if (this.#files.has(file)) return false;
    const ours =
      this.#end.loaded &&
      !isForeign(entry) &&
      !this.#isForAnotherRunner(entry) &&
      (isPattern(file) || splitTyped(entry.id));
    // An entry that only allows a test not to run is right about a file that did not.
    if (!ours || entry.outcomes.join() === 'UNTESTED' || isExpired(entry, this.#today)) return undefined;
    const holds = (fileRun: FileRun): boolean => conditionsHold(entry.conditions, this.#circumstances(fileRun));
    return [...this.#projects.values()].some(holds) || undefined;
  }

  /** Whether the entry is for a runner that has runs of its own, as a Playwright entry is in a run of Jest. */
  #isForAnotherRunner({ signatures }: Entry): boolean {
    const runner = this.#facts.get('qmexpect.runner');
    const isApart = (letter: string): boolean => {
      const maker = RUNNER_NAMES.find((name) => Object.values<string>(RUNNERS[name].letters).includes(letter))!;
      return isRunner(runner) && maker !== runner && Boolean(RUNNERS[maker].secondary ?? RUNNERS[runner].secondary);
    };
    return signatures.map(familyOf).some(isApart);
  }

  #circumstances({ project, target }: Pick<FileRun, 'project' | 'target'>): Circumstances {
    return { facts: this.#facts, today: this.#today, project, target };
  }

  /**
   * Runners say nothing of a file that loads or a hook that passes. This makes a PASS for each of those among `ids`,
   * which are grouped by file.
   */
  impliedPasses(ids: ReadonlyMap<string, readonly string[]>): Result[] {
    const passes = new Map<string, Result>();
    for (const listed of [...this.#files.keys()].flatMap((file) => ids.get(file) ?? [])) {
      const resource = resourceOf(listed);
      for (const { project, target, executed } of this.#files.get(fileOf(listed))?.values() ?? []) {
        const id = withProject(listed, project);
        if (this.#resources.has(id) || !this.#loaded.has(fileOf(id))) continue;
        if (resource !== 'load' && !executed.has(scopeOf(id))) continue;
        const kind = resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup';
        passes.set(id, new Result(kind, id).annotate({ [Result.TARGET]: target }));
      }
    }
    return [...passes.values()];
  }

  /** For an entry that names no result: true if its test is gone, false if it may still be there, else no answer. */
  provesGone(entry: Entry, kind: Expectations['kind'], exists: (path: string) => boolean): boolean | undefined {
    const coverage = this.#coverageAt(entry);
    if (!coverage) return undefined;
    const { filtered, someProjects } = coverage;
    // Where the expectations are an earlier run nothing is edited, so another tool's word is enough for a mention.
    if (!this.#end.loaded) return kind === 'run' && !isPartial(coverage) ? true : undefined;
    const file = fileOf(entry.id);
    if (isPattern(file)) return undefined;

    const fileRuns = [...(this.#files.get(file)?.values() ?? [])];
    if (fileRuns.length === 0) {
      const path = scriptOf(entry);
      const conditions = entry.conditions.filter(({ name }) => name !== 'project');
      const here = this.#circumstances({ project: '', target: this.#last?.fileRun.target });
      if (path === undefined || !conditionsHold(conditions, here) || exists(path)) return undefined;
      return exists(unescapeTitle(splitTyped(entry.id)?.file ?? path)) ? undefined : true;
    }

    const relevant = fileRuns.filter((fileRun) => conditionsHold(entry.conditions, this.#circumstances(fileRun)));
    if (relevant.length === 0) return undefined;
    const hidden = isPattern(entry.id)
      ? this.#skippedIn.get(file)?.some((suite) => mayMatchBelow(entry.id, suite))
      : scopesOf(entry.id).some((suite) => this.#skipped.has(suite));
    if (hidden) return false;
    // A hook whose tests were all skipped or filtered out did not run, and may well be there.
    if (resourceOf(entry.id) && (filtered || !relevant.every(({ executed }) => executed.size > 0))) return false;
    if (!relevant.every(({ project }) => this.#loaded.has(withProject(file, project)))) return false;
    // A project that was left out may define tests that the others do not.
    const projects = entry.conditions.find(({ name, operator }) => name === 'project' && !operator)?.values;
    const covered = projects?.every((name) => relevant.some(({ project }) => project === name));
    return !someProjects || covered ? true : undefined;
  }
}

/** Returns a function that puts a question about an entry to the runs. It is true if one says yes and none says no. */
export function consensusOf(
  runs: readonly RunEvidence[],
  conditionNames: Iterable<string> = [],
): (entry: Entry, ask: (run: RunEvidence) => boolean | undefined) => boolean {
  const fileRuns = runs.flatMap((run) => [...run.files.keys()].map((file) => ({ file, run })));
  const byFile = groupBy(fileRuns, ({ file }) => file);
  const alike = [...groupBy(runs, (run) => run.answerKey(conditionNames)).values()];
  return (entry, ask) => {
    const file = fileOf(entry.id);
    const others = alike.flatMap((same) => same.find((run) => !run.files.has(file)) ?? []);
    const opinions = [...(byFile.get(file) ?? []).map(({ run }) => run), ...others].map(ask);
    return opinions.includes(true) && !opinions.includes(false);
  };
}
