/** All that we read or change of Playwright that it does not document. Paths are in the package `playwright`: the command
 * line is in lib/program.js, tests, suites and the config in lib/common/index.js, and their running in
 * lib/runner/index.js. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { FullConfig, FullProject, Suite, TestCase, TestResult } from '@playwright/test/reporter';
import { messages } from '../../src/messages/catalogue.js';
import { InputError } from '../../src/messages/error.js';
import { ANNOTATION, KEEP_SNAPSHOTS, type Trace } from './trace.js';

export interface InternalProject {
  readonly project: FullProject;
}

export interface InternalConfig {
  readonly config: FullConfig;
  readonly configDir: string;
  readonly projects: readonly InternalProject[];
  /** What each worker lays over the config, which it reads for itself. */
  readonly configCLIOverrides: { shuffle?: string; outputDir?: string; updateSnapshots?: string; workers?: number };
}

/** What the command line of `playwright test` says. */
interface Flags {
  readonly grep?: string;
  readonly grepInvert?: string;
  readonly lastFailed?: boolean;
  readonly onlyChanged?: string | true;
  readonly testList?: string;
  readonly testListInvert?: string;
  readonly project?: string[];
  readonly passWithNoTests?: boolean;
  readonly ui?: boolean;
  readonly uiHost?: string;
  readonly uiPort?: string;
}

export interface Command {
  readonly args: readonly string[];
  readonly commands: readonly Command[];
  readonly options: readonly { readonly long?: string }[];
  name(): string;
  opts(): Flags;
  parse(argv: readonly string[]): unknown;
}

export interface Modules {
  readonly program: { readonly program: Command };
  readonly 'common/index': {
    readonly testLoader: { loadTestFile(path: string, config: InternalConfig, errors: unknown[]): Promise<Suite> };
    readonly suiteUtils: { createFiltersFromArguments(args: readonly string[]): { fileFilter(path: string): boolean } };
  };
  readonly 'runner/index': {
    readonly projectUtils: {
      filterProjects(projects: readonly InternalProject[], names?: string[]): InternalProject[];
      buildProjectsClosure(projects: readonly InternalProject[]): Map<InternalProject, 'top-level' | 'dependency'>;
      collectFilesForProject(project: InternalProject, cache: Map<string, unknown>): Promise<string[]>;
    };
  };
}

export function unknown(detail: string): never {
  throw new InputError(messages.unknownInternals({ runner: 'Playwright', detail }));
}

const modules: Partial<Modules> = {};

/** A module of the Playwright that this process is. A project may have several installed. */
export function internal<Name extends keyof Modules>(name: Name): Modules[Name] {
  if (modules[name]) return modules[name] as Modules[Name];
  const load = createRequire(import.meta.url);
  const program = Object.keys(load.cache).find((path) => /[\\/]playwright[\\/]lib[\\/]program\.js$/.test(path));
  return (modules[name] = load(join(dirname(program ?? unknown('program')), `${name}.js`)) as Modules[Name]);
}

export function testCommand(): Command {
  return internal('program').program.commands.find((command) => command.name() === 'test') ?? unknown('test');
}

/** The operands that choose files. As in playwright/lib/program.js, those after `--` are for the tests to read. */
export function fileFilters(): readonly string[] {
  const { args } = testCommand();
  const afterDashes = process.argv.includes('--') ? process.argv.length - 1 - process.argv.indexOf('--') : 0;
  return args.slice(0, args.length - afterDashes);
}

/** Whether this is UI mode, an editor's server or watch mode, in which a person looks at failures and no verdict is due. */
export function isInteractive(): boolean {
  const { program } = internal('program');
  const { ui, uiHost, uiPort } = testCommand().opts();
  return program.args[0] !== 'test' || Boolean(ui ?? uiHost ?? uiPort ?? process.env.PWTEST_WATCH);
}

export function updatesSnapshots({ updateSnapshots }: FullConfig): boolean {
  return updateSnapshots === 'all' || updateSnapshots === 'changed';
}

export function internalConfig(config: FullConfig): InternalConfig {
  const key = Object.getOwnPropertySymbols(config).find(({ description }) => description === 'configInternalSymbol');
  return Reflect.get(config, key ?? unknown('config')) as InternalConfig;
}

/** The paths of the test files of each project that the call has chosen. None is loaded. */
export async function filesByProject(config: InternalConfig): Promise<Map<InternalProject, string[]>> {
  const { filterProjects, collectFilesForProject } = internal('runner/index').projectUtils;
  const [found, cache] = [new Map<InternalProject, string[]>(), new Map<string, unknown>()];
  for (const project of filterProjects(config.projects, testCommand().opts().project))
    found.set(project, await collectFilesForProject(project, cache));
  return found;
}

/** The test, and each suite that holds it. */
export function lineageOf(test: TestCase): (TestCase | Suite)[] {
  const lineage: (TestCase | Suite)[] = [test];
  for (let suite: Suite | undefined = test.parent; suite; suite = suite.parent) lineage.push(suite);
  return lineage;
}

export function isFocused(test: TestCase): boolean {
  return lineageOf(test).some((each) => Reflect.get(each, '_only'));
}

export function serialGroupOf(test: TestCase): Suite | undefined {
  return lineageOf(test).findLast((each) => Reflect.get(each, '_parallelMode') === 'serial') as Suite | undefined;
}

/** As `testRun.skip` does, but after the shards are dealt, which must not depend on a machine's entries. */
export function skip(test: TestCase, description: string): void {
  const apply = Reflect.get(test, '_applyPlanAnnotation') as ((annotation: object) => void) | undefined;
  (apply ?? unknown('_applyPlanAnnotation')).call(test, { type: 'skip', description });
}

export function keepSnapshots(test: TestCase): void {
  const sent = Reflect.get(test, '_planAnnotations') as object[] | undefined;
  (sent ?? unknown('_planAnnotations')).push({ type: ANNOTATION, description: KEEP_SNAPSHOTS });
}

export function sortFiles(project: Suite, sort: (files: Suite[]) => Suite[]): void {
  Reflect.set(project, '_entries', sort(project.suites));
}

/** Takes what the in-worker part has said of an attempt out of its annotations. */
export function takeTrace(test: TestCase, attempt: TestResult): Trace | undefined {
  const note = attempt.annotations.findLast(({ type }) => type === ANNOTATION);
  if (!note) return undefined;
  for (const owner of [test, attempt]) owner.annotations = owner.annotations.filter((each) => each !== note);
  return note.description === KEEP_SNAPSHOTS ? undefined : (JSON.parse(note.description!) as Trace);
}

/** Has Playwright and its other reporters take the test for skipped. Its errors and attachments stay. */
export function showAsSkipped(test: TestCase, description: string): void {
  test.expectedStatus = 'skipped';
  for (const attempt of test.results) attempt.status = 'skipped';
  for (const owner of [test, test.results.at(-1)!])
    owner.annotations = [...owner.annotations, { type: 'skip', description }];
}
