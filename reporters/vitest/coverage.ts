/** Which of the project's tests a run was given. */
import type { TestCase, TestProject, TestSpecification, TestSuite, Vitest } from 'vitest/node';
import { choosesTests, filtersByName, runnerArguments } from '../../src/run/gate/runner-command.js';
import { findRoot } from '../../src/project/root.js';
import type { Coverage } from '../../src/result/run.js';
import { fileFiltersOf, filesBelow, namePatternOf, widenChanged } from './internals.js';

function isNarrowed({ testLines, testIds, testNamePattern, testTagsFilter }: TestSpecification): boolean {
  return Boolean(testLines?.length || testIds?.length || testNamePattern || testTagsFilter?.length);
}

type File = Pick<TestSpecification, 'project' | 'moduleId'>;

async function filesOf(projects: readonly TestProject[], filters: string[] = []): Promise<File[]> {
  const found = projects.map(async (project) => {
    const { testFiles, typecheckTestFiles } = await project.globTestFiles(filters);
    return [...testFiles, ...typecheckTestFiles].map((moduleId) => ({ project, moduleId }));
  });
  return (await Promise.all(found)).flat();
}

/** Whether `--dir` or `--root` has kept Vitest from finding a file that the config alone would have found. */
async function isFolderNarrowed(vitest: Vitest, found: readonly File[]): Promise<boolean> {
  if (!runnerArguments().some((arg) => /^(?:--dir|--root|-r)(?:=|$)/.test(arg))) return false;
  const paths = new Set(found.map(({ moduleId }) => moduleId));
  const wider = vitest.projects.map((project) => filesBelow(project, findRoot(project.config.root)));
  return (await Promise.all(wider)).flat().some((path) => !paths.has(path));
}

export async function coverageOf(vitest: Vitest, specifications: readonly TestSpecification[]): Promise<Coverage> {
  const { config, projects } = vitest;
  const filters = fileFiltersOf(vitest);
  const all = await filesOf(projects);
  const chosen = config.shard ? await filesOf(projects, filters) : specifications;
  const paths = new Set(chosen.map(({ moduleId }) => moduleId));
  // A filter that matches every file, as in `vitest run src`, still makes a whole run, unless there is only the one.
  const some =
    chosen.length < all.length || (filters.length > 0 && all.length === 1) || (await isFolderNarrowed(vitest, all));
  return {
    filtered: Boolean(namePatternOf(vitest) ?? config.tagsFilter?.length) || specifications.some(isNarrowed),
    someFiles: some || Boolean(config.cliExclude?.length || config.typecheck.only || (config.shard && config.related)),
    someProjects:
      [config.project ?? []].flat().length > 0 ||
      Boolean(config.browser.enabled && config.browser.name) ||
      all.filter(({ moduleId }) => paths.has(moduleId)).length > chosen.length,
  };
}

/** Returns a function that says whether the call, as opposed to the config or the source, can have left a test out. */
export function leftOutByCall(
  vitest: Vitest,
  specifications: readonly TestSpecification[],
): (test: TestCase) => boolean {
  const { watch, tagsFilter, mergeReports } = vitest.config;
  if (mergeReports || specifications.some(isNarrowed) || (tagsFilter?.length && choosesTests('vitest')))
    return () => true;
  const pattern = (watch || filtersByName()) && (namePatternOf(vitest) as RegExp | undefined);
  if (!pattern) return () => false;
  const titlesOf = ({ parent, name }: TestCase | TestSuite): string[] => [
    ...(parent.type === 'module' ? [] : titlesOf(parent)),
    name,
  ];
  return (test) =>
    !titlesOf(test)
      .join(parseInt(vitest.version, 10) < 5 ? ' ' : ' > ')
      .match(pattern);
}

/** Under `--changed`, has the files run too whose entries have changed. */
export function includeChangedEntries(vitest: Vitest, options: unknown): void {
  const { changed, root } = vitest.config;
  if (!changed) return;
  widenChanged(vitest, async () => {
    const { changedEntries } = await import('../../src/run/gate/changed-entries.js');
    return changedEntries(findRoot(root), options, changed === true ? 'HEAD' : changed);
  });
}
