/** Which of the project's tests a run was given. Playwright leaves the others out without a word. */
import { resolve } from 'node:path';
import type { FullConfig, Suite, TestCase } from '@playwright/test/reporter';
import { childId, fileId, withProject } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import type { Coverage } from '../../src/result/run.js';
import { fileFilters, filesByProject, internal, internalConfig, isFocused, testCommand } from './internals.js';

/** A file as one project has it, before the shards are dealt. Ids are without the project. */
interface ChosenFile {
  readonly project: string;
  readonly tests: readonly TestCase[];
  /** Its tests that no project of this run has. */
  readonly leftOut: readonly string[];
}

export interface ChosenTests {
  readonly coverage: Coverage;
  /** By the id of the file. */
  readonly files: ReadonlyMap<string, ChosenFile>;
  /** Whether some test has `.only`. */
  readonly focused: boolean;
}

/** A file's title is its path from `rootDir`. Its location may be that of a source that it was compiled from. */
export function pathOf(config: FullConfig, file: Suite): string {
  return resolve(config.rootDir, file.title);
}

/** The id of a test, below that of its file. */
export function idWithin(file: string, test: TestCase): string {
  const titles = [test.title];
  for (let suite = test.parent; suite.type === 'describe'; suite = suite.parent!)
    if (suite.title) titles.unshift(suite.title);
  return titles.reduce(childId, file);
}

export async function chosenTestsOf(config: FullConfig, root: string, suite: Suite): Promise<ChosenTests> {
  const own = internalConfig(config);
  const byPath = new Map<string, Map<string, TestCase[]>>();
  for (const project of suite.suites) {
    for (const file of project.suites) {
      const projects = byPath.get(pathOf(config, file)) ?? new Map<string, TestCase[]>();
      projects.set(project.title, [...(projects.get(project.title) ?? []), ...file.allTests()]);
      byPath.set(pathOf(config, file), projects);
    }
  }
  const files = new Map<string, ChosenFile>();
  const { testLoader } = internal('common/index');
  for (const [path, projects] of byPath) {
    const id = fileId(pathFrom(root, path));
    // Playwright has loaded it already, and keeps it.
    const whole = await testLoader.loadTestFile(path, own, []);
    const present = new Set([...projects.values()].flat().map((test) => idWithin(id, test)));
    const leftOut = whole.allTests().flatMap((test) => (present.has(idWithin(id, test)) ? [] : idWithin(id, test)));
    for (const [project, tests] of projects) files.set(withProject(id, project), { project, tests, leftOut });
  }

  const [args, opts] = [fileFilters(), testCommand().opts()];
  const focused = suite.allTests().some(isFocused);
  const byName =
    focused || Boolean(opts.grep ?? opts.grepInvert ?? opts.testList ?? opts.testListInvert ?? opts.lastFailed);
  const all =
    args.length > 0 || opts.onlyChanged ? new Set([...(await filesByProject(own)).values()].flat()) : undefined;
  const { filterProjects, buildProjectsClosure } = internal('runner/index').projectUtils;
  const coverage = {
    filtered: byName || [...files.values()].some(({ leftOut }) => leftOut.length > 0),
    // A filter that matches every file still makes a whole run, unless there is only the one.
    someFiles: byName || (all !== undefined && (all.size === 1 || [...all].some((path) => !byPath.has(path)))),
    someProjects: buildProjectsClosure(filterProjects(own.projects, opts.project)).size < own.projects.length,
  };
  return { coverage, files, focused };
}

/** Under `--only-changed`: the test files whose entries have changed, which Playwright takes no notice of. */
export async function withChangedEntries(config: FullConfig, root: string, options: unknown): Promise<string[]> {
  const { onlyChanged } = testCommand().opts();
  if (!onlyChanged) return [];
  const { changedEntries } = await import('../../src/run/gate/changed-entries.js');
  const paths = new Set([...(await filesByProject(internalConfig(config))).values()].flat());
  const args = fileFilters();
  const named = args.length > 0 && internal('common/index').suiteUtils.createFiltersFromArguments(args);
  const hasChanged = changedEntries(root, options, onlyChanged === true ? 'HEAD' : onlyChanged);
  return [...paths].filter((path) => (!named || named.fileFilter(path)) && hasChanged(path));
}
