import { type Circumstances, conditionsHold, type Facts } from '../expectations/conditions.js';
import { type Entry, isExpired, isForeign, scriptOf } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { legOf } from '../expectations/legs.js';
import { isPattern, mayMatchBelow } from '../expectations/pattern.js';
import { splitTyped } from '../expectations/typed.js';
import { groupBy } from '../result/group.js';
import {
  fileId,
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
import { PACKAGE, type RunEnd } from '../result/run.js';
import { isRunner, RUNNER_NAMES, RUNNERS } from '../runners/registry.js';
import { isPartial } from './activity.js';
import type { Activity } from './report.js';

/** One file in one project of one run. */
interface Sighting {
  readonly project: string;
  target: string | undefined;
  /** The suites in which a test executed, each with the separator after it. */
  readonly executed: Set<string>;
}

/** What one run proves about entries that it has no result for. */
export class RunEvidence {
  readonly #facts: Facts;
  readonly #today: string;
  /** By file, then by project. */
  readonly #files = new Map<string, Map<string, Sighting>>();
  /** A file of each project. */
  readonly #projects = new Map<string, Sighting>();
  readonly #resources = new Map<string, Result>();
  #last: { scope: string; sighting: Sighting; executed: boolean } | undefined;
  #end: RunEnd = { complete: false, problems: [] };
  #loaded = new Set<string>();
  /** The suites that were skipped whole, each with the separator after it, and the same by file. */
  #skipped = new Set<string>();
  #skippedIn = new Map<string, string[]>();

  constructor(facts: Facts, today: string) {
    this.#facts = facts;
    this.#today = today;
  }

  #sight(file: string): Sighting {
    const [project, path] = splitProject(file);
    const projects = this.#files.get(path) ?? new Map<string, Sighting>();
    const sighting = projects.get(project) ?? { project, target: undefined, executed: new Set() };
    if (!this.#projects.has(project)) this.#projects.set(project, sighting);
    this.#files.set(path, projects.set(project, sighting));
    return sighting;
  }

  add(result: Result): void {
    const scope = scopeOf(result.id);
    // An id of one part, as QMTest's are, lies in no file.
    if (scope === '') return;
    if (scope !== this.#last?.scope) {
      const sighting = this.#sight(fileOf(scope));
      sighting.target = result.get(Result.TARGET);
      this.#last = { scope, sighting, executed: false };
    }
    if (result.kind !== 'test') this.#resources.set(result.id, result);
    else if (result.outcome !== 'UNTESTED' && !this.#last.executed) {
      this.#last.executed = true;
      for (const suite of scopesOf(scope)) this.#last.sighting.executed.add(suite);
    }
  }

  close(end: RunEnd): void {
    this.#end = end;
    this.#loaded = new Set(end.loaded);
    for (const file of this.#loaded) this.#sight(file);
    const skipped = (end.skipped ?? []).map((suite) => splitProject(suite)[1]);
    this.#skipped = new Set(skipped.map((suite) => suite + SEPARATOR));
    this.#skippedIn = groupBy(skipped, fileOf);
  }

  get files(): ReadonlyMap<string, unknown> {
    return this.#files;
  }

  /** The same text for runs that say the same of any file that they do not have. */
  likeness(conditionNames: Iterable<string>): string {
    const { complete, loaded } = this.#end;
    const places = [...this.#projects.values(), this.#last?.sighting].map((each) => [each?.project, each?.target]);
    return JSON.stringify([
      legOf(this.#facts, [...conditionNames, PACKAGE]),
      complete,
      !loaded,
      isPartial(this.#end),
      places,
    ]);
  }

  /** A run in one package says nothing of another. */
  #reaches({ id }: Entry): boolean {
    return !this.#facts.has(PACKAGE) || id.startsWith(fileId(`${this.#facts.get(PACKAGE)}/`));
  }

  activity(): Pick<Activity, 'files' | 'blockers'> {
    const files = [...this.#files].flatMap(([path, projects]) =>
      [...projects.keys()].map((project) => withProject(path, project)),
    );
    const blockers = [...this.#resources.values()].filter(
      ({ id, outcome }) => isFailure(outcome) && this.#sight(fileOf(id)).executed.size === 0,
    );
    return { files, blockers };
  }

  /** Given that no result names the entry: true if it was to apply and its file did not run, false if that did. */
  findsIdle(entry: Entry): boolean | undefined {
    const file = fileOf(entry.id);
    if (this.#files.has(file)) return false;
    const ours =
      this.#end.loaded && !isForeign(entry) && !this.#isOfAnother(entry) && (isPattern(file) || splitTyped(entry.id));
    // An entry that only allows a test not to run is right about a file that did not.
    if (!ours || entry.outcomes.join() === 'UNTESTED' || !this.#reaches(entry) || isExpired(entry, this.#today))
      return undefined;
    const holds = (sighting: Sighting): boolean => conditionsHold(entry.conditions, this.#circumstances(sighting));
    return [...this.#projects.values()].some(holds) || undefined;
  }

  /** Whether its signatures show it to be for a runner that a project runs apart from this one. */
  #isOfAnother({ signatures }: Entry): boolean {
    const runner = this.#facts.get('qmexpect.runner');
    const isApart = (letter: string): boolean => {
      const maker = RUNNER_NAMES.find((name) => Object.values<string>(RUNNERS[name].letters).includes(letter))!;
      return isRunner(runner) && maker !== runner && Boolean(RUNNERS[maker].secondary ?? RUNNERS[runner].secondary);
    };
    return signatures.some(([letter]) => isApart(letter!));
  }

  #circumstances({ project, target }: Pick<Sighting, 'project' | 'target'>): Circumstances {
    return { facts: this.#facts, today: this.#today, project, target };
  }

  /**
   * Runners say nothing of a file that loads or a hook that passes. These are the passes that the run
   * implies, for the resources of these ids, which are by file.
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

  /** Given that no result names the entry: true if its test is gone, false if it may not be, else no opinion. */
  provesGone(entry: Entry, kind: Expectations['kind'], exists: (path: string) => boolean): boolean | undefined {
    const { complete, loaded, filtered, someFiles, someProjects } = this.#end;
    if (!complete || !this.#reaches(entry)) return undefined;
    // Nothing is edited in an earlier run, so a test that another tool no longer reports is worth a mention.
    if (!loaded) return kind === 'run' && !filtered && !someFiles && !someProjects ? true : undefined;
    const file = fileOf(entry.id);
    if (isPattern(file)) return undefined;

    const sightings = [...(this.#files.get(file)?.values() ?? [])];
    if (sightings.length === 0) {
      const path = scriptOf(entry);
      const conditions = entry.conditions.filter(({ name }) => name !== 'project');
      const here = this.#circumstances({ project: '', target: this.#last?.sighting.target });
      if (path === undefined || !conditionsHold(conditions, here) || exists(path)) return undefined;
      return exists(unescapeTitle(splitTyped(entry.id)?.file ?? path)) ? undefined : true;
    }

    const relevant = sightings.filter((sighting) => conditionsHold(entry.conditions, this.#circumstances(sighting)));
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

/** Returns a function that says whether, of an entry, some of the runs says yes and none says no. */
export function panelOf(
  runs: readonly RunEvidence[],
  conditionNames: Iterable<string> = [],
): (entry: Entry, ask: (run: RunEvidence) => boolean | undefined) => boolean {
  const sightings = runs.flatMap((run) => [...run.files.keys()].map((file) => ({ file, run })));
  const byFile = groupBy(sightings, ({ file }) => file);
  const alike = [...groupBy(runs, (run) => run.likeness(conditionNames)).values()];
  return (entry, ask) => {
    const file = fileOf(entry.id);
    const others = alike.flatMap((same) => same.find((run) => !run.files.has(file)) ?? []);
    const opinions = [...(byFile.get(file) ?? []).map(({ run }) => run), ...others].map(ask);
    return opinions.includes(true) && !opinions.includes(false);
  };
}
