/** Which of the project's tests a run was given. */
import { join } from 'node:path';
import type { Config, Test, TestContext } from '@jest/reporters';
import { verdictIsDue } from '../../src/run/gate/exit.js';
import { mergeGateOptions } from '../../src/project/options.js';
import { findRoot } from '../../src/project/root.js';
import type { Coverage } from '../../src/result/run.js';
import { flagValue, running } from './installed.js';
import { configuredProjects } from './projects.js';
import { isGate } from './trace.js';

const WIDENED = Symbol.for('qmexpect.widened');

function testsIn(context: TestContext): Test[] {
  const SearchSource = running('@jest/core')?.SearchSource;
  const search = SearchSource && new SearchSource(context);
  return context.hasteFS.getAllFiles().flatMap((path) => (search?.isTestFilePath(path) ? { context, path } : []));
}

async function withChangedEntries(config: Config.GlobalConfig, context: TestContext): Promise<Test[]> {
  const { onlyChanged, changedSince, lastCommit, changedFilesWithAncestor, reporters = [], rootDir } = config;
  if (!onlyChanged) return [];
  const { changedEntries } = await import('../../src/run/gate/changed-entries.js');
  const options: unknown = mergeGateOptions(reporters.filter(isGate).map(([, own]) => own));
  const since = lastCommit || changedFilesWithAncestor ? 'HEAD^' : (changedSince ?? 'HEAD');
  const changed = changedEntries(findRoot(rootDir), options, since);
  return testsIn(context).filter(({ path }) => changed(path));
}

function willBeGated(config: Config.GlobalConfig): boolean {
  const { reporters = [], listTests, watch, watchAll } = config;
  return reporters.some(isGate) && !(listTests || watch || watchAll || Reflect.get(config, 'collectTests'));
}

/**
 * Must precede Jest's search for test files, which is the last that we hear before global setup. Under `--onlyChanged`
 * and its kin, has the files run too whose entries have changed. Relies on `getTestPaths` in @jest/core's SearchSource.ts.
 */
export function joinSearch(): void {
  const search = running('@jest/core')?.SearchSource.prototype;
  if (!search || WIDENED in search) return;
  Object.defineProperty(search, WIDENED, { value: true });
  const { getTestPaths } = search;
  search.getTestPaths = async function (config, ...rest) {
    if (willBeGated(config)) verdictIsDue();
    const found = await getTestPaths.call(this, config, ...rest);
    const paths = new Set(found.tests.map(({ path }) => path));
    const more = await withChangedEntries(config, (this as unknown as { _context: TestContext })._context);
    return { ...found, tests: [...found.tests, ...more.filter(({ path }) => !paths.has(path))] };
  };
}

/** The files whose entries have changed, where Jest had searched before it met the gate. */
export async function missedEntries(config: Config.GlobalConfig, contexts: readonly TestContext[]): Promise<Test[]> {
  const told = WIDENED in (running('@jest/core')?.SearchSource.prototype ?? {});
  if (told || config.shard || config.watch) return [];
  return (await Promise.all(contexts.map((context) => withChangedEntries(config, context)))).flat();
}

/** The flags that take the place of what the config says of where its tests are. */
const REPLACING_FLAGS = [
  'roots',
  'rootDir',
  'testMatch',
  'testRegex',
  'testPathIgnorePatterns',
  'modulePathIgnorePatterns',
  'moduleFileExtensions',
];

/** Whether such a flag has kept Jest from finding a file that the config alone would have found. */
async function isConfigNarrowed(config: Config.GlobalConfig, contexts: readonly TestContext[]): Promise<boolean> {
  if (REPLACING_FLAGS.every((name) => flagValue(name) === undefined)) return false;
  const SearchSource = running('@jest/core')?.SearchSource;
  const projects = await configuredProjects(config, findRoot(config.rootDir));
  if (!SearchSource || projects.length === 0) return true;
  const { glob } = await import('tinyglobby');
  const found = new Set(contexts.flatMap(testsIn).map(({ path }) => path));
  for (const project of projects) {
    const search = new SearchSource({ config: project });
    const isIgnored = (path: string): boolean =>
      project.modulePathIgnorePatterns.some((pattern) => new RegExp(pattern).test(path));
    const patterns = project.moduleFileExtensions.map((extension) => `**/*.${extension}`);
    for (const cwd of project.roots) {
      const names = await glob(patterns, {
        cwd,
        dot: true,
        followSymbolicLinks: false,
        ignore: ['**/node_modules', '**/.git'],
      });
      const paths = names.map((name) => join(cwd, name));
      if (paths.some((path) => !found.has(path) && search.isTestFilePath(path) && !isIgnored(path))) return true;
    }
  }
  return false;
}

/** Jest's types promise `nonFlagArgs`, but a program that calls `runCLI` need not give them. */
export function hasOperands({ nonFlagArgs = [] }: Partial<Config.GlobalConfig>): boolean {
  return nonFlagArgs.length > 0;
}

async function leavesFilesOut(config: Config.GlobalConfig, contexts: readonly TestContext[]): Promise<boolean> {
  const { onlyChanged, onlyFailures, filter, projects, testPathPatterns } = config;
  if (onlyChanged || onlyFailures || filter || (await isConfigNarrowed(config, contexts))) return true;
  const { testPathPattern } = config as { testPathPattern?: string };
  if (!(hasOperands(config) || testPathPattern || testPathPatterns?.isSet())) return false;
  const SearchSource = running('@jest/core')?.SearchSource;
  if (!SearchSource || contexts.length < (projects?.length ?? 0)) return true;
  // A filter that matches every file, as in `jest src`, still makes a whole run, unless there is only the one.
  const found = await Promise.all(contexts.map((one) => new SearchSource(one).getTestPaths(config, one.config)));
  const { length: all } = contexts.flatMap(testsIn);
  return all === 1 || found.flatMap(({ tests }) => tests).length < all;
}

/** `contexts` are the projects in which a file ran. */
export async function coverageOf(config: Config.GlobalConfig, contexts: readonly TestContext[]): Promise<Coverage> {
  const byFlag = ['selectProjects', 'ignoreProjects', 'projects'].some((name) => flagValue(name) !== undefined);
  // Each project has its own idea of which files are affected, and of which failed.
  const byFile = (config.projects?.length ?? 0) > 1 && Boolean(config.onlyChanged || config.onlyFailures);
  return {
    filtered: Boolean(config.testNamePattern),
    someFiles: await leavesFilesOut(config, contexts),
    someProjects: byFlag || byFile,
  };
}
