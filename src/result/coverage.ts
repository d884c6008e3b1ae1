/** What did a run cover? In a run of several packages, the answer depends on the test that is asked about. */
import { groupBy } from './group.js';
import { fileId, fileOf, splitProject } from './id.js';
import { mountsAbove } from './mounts.js';
import { type Coverage, PACKAGE, type PartSummary, type RunEnd, type RunHeader } from './run.js';

interface EndedRun {
  readonly header: RunHeader;
  readonly end: RunEnd;
}

/** Whether tests, files or projects were left out on purpose. */
export function isPartial({ filtered, someFiles, someProjects }: Coverage): boolean {
  return Boolean(filtered || someFiles || someProjects);
}

/** Whether the command line left something out. What the config leaves out, it does for every run. */
export function isNarrowedByCall(coverage: Coverage): boolean {
  return isPartial(coverage) && !coverage.narrowedByConfig;
}

/** Whether a run is all that its root has, as opposed to a choice of tests or one package of a workspace. */
export function coversRoot({ header, end }: EndedRun): boolean {
  return !isNarrowedByCall(end) && !header.annotations[PACKAGE];
}

/** Whether a run is all that its script has. The script itself may narrow its runners, as `jest test/unit` does. */
export function coversScript({ header, end }: EndedRun): boolean {
  const lacksPackage = end.parts?.some(({ notRun, someFiles }) => notRun && someFiles);
  return (
    Boolean(header.start?.wholeScript) && end.complete && !lacksPackage && !header.shard && !header.annotations[PACKAGE]
  );
}

/** What several runners left out between them. */
export function joinCoverage(all: readonly Coverage[]): Coverage {
  return {
    filtered: all.some(({ filtered }) => filtered),
    someFiles: all.some(({ someFiles }) => someFiles),
    someProjects: all.some(({ someProjects }) => someProjects),
    narrowedByConfig:
      (all.some(({ narrowedByConfig }) => narrowedByConfig) && !all.some(isNarrowedByCall)) || undefined,
    mayBeEmpty: all.every(({ mayBeEmpty }) => mayBeEmpty),
  };
}

const partsByFolder = new WeakMap<readonly PartSummary[], Map<string, PartSummary[]>>();

/** The parts of the innermost package that holds the test. */
export function partsAt({ parts }: RunEnd, id: string): readonly PartSummary[] {
  if (!parts) return [];
  const byFolder = partsByFolder.get(parts) ?? groupBy(parts, ({ folder }) => folder.normalize());
  partsByFolder.set(parts, byFolder);
  const folder = mountsAbove(fileOf(splitProject(id)[1])).find((each) => byFolder.has(each));
  return folder === undefined ? [] : byFolder.get(folder)!;
}

/** What the run left out in the test's package. Nothing if it was cut short or did not run that package. */
export function coverageAt({ header, end }: EndedRun, id: string): Coverage | undefined {
  const folder = header.annotations[PACKAGE];
  if (!end.complete || (folder && !splitProject(id)[1].startsWith(fileId(`${folder}/`)))) return undefined;
  const parts = partsAt(end, id);
  if (parts.some(({ notRun }) => notRun)) return undefined;
  return parts.length > 0 ? joinCoverage(parts) : end;
}

/** Whether the run, with its other shards, would have a result for the test if the runner's config had that test. */
export function couldHaveSeen(run: EndedRun, id: string): boolean {
  const coverage = coverageAt(run, id);
  return coverage !== undefined && !isNarrowedByCall(coverage);
}

/** Whether a run, or the shards of one, has ended with all that its root has. */
export function isWhole(runs: readonly EndedRun[]): boolean {
  return runs.every((run) => run.end.complete && coversRoot(run) && (run.header.shard?.count ?? 1) <= runs.length);
}
