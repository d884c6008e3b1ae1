/** All that we know of Turbo. It is in docs/reference/{configuration,run,system-environment-variables}.mdx of its package. */
import { join, posix } from 'node:path';
import { isAmong, packageHolding } from '../../project/workspace.js';
import {
  type AffectedCall,
  asLine,
  type ListsInWorkspace,
  mayRunTests,
  readConfig,
  type TaskRunner,
  withValuesJoined,
} from './task-runner.js';

interface Task {
  readonly cache?: boolean;
  readonly inputs?: readonly string[];
}

interface Config {
  readonly globalDependencies: readonly string[];
  /** The later name of the same, under `futureFlags.globalConfiguration`. */
  readonly global: { readonly inputs?: readonly string[] };
  readonly tasks: Readonly<Record<string, Task>>;
  /** The name of `tasks` in Turbo 1. */
  readonly pipeline: Readonly<Record<string, Task>>;
}

const CONFIGS = ['turbo.json', 'turbo.jsonc'];

function configIn(folder: string): Partial<Config> {
  return Object.assign({}, ...CONFIGS.map((name) => readConfig<Config>(folder, name))) as Partial<Config>;
}

/** The settings of a task, or of every task that may run tests, at the top and in these packages. */
function testTasks({ top, packages }: ListsInWorkspace, task: string | undefined): Task[] {
  const configs = ['', ...packages].map((folder) => configIn(join(top, folder)));
  const all = configs.flatMap(({ tasks, pipeline }) => Object.entries(tasks ?? pipeline ?? {}));
  const isWanted = (name: string): boolean => (task ? name === task : mayRunTests(name));
  return all.flatMap(([name, settings]) => (isWanted(name.replace(/.*#/, '')) ? settings : []));
}

/** The globs, from its package, of the files that a task depends on. By default that is all of them. */
function globsOf({ inputs = [] }: Task): string[] {
  return inputs.length > 0 ? inputs.map((glob) => (glob === '$TURBO_DEFAULT$' ? '**' : glob)) : ['**'];
}

function linesToAdd(workspace: ListsInWorkspace, task?: string): string | undefined {
  const { global, globalDependencies = global?.inputs ?? [] } = configIn(workspace.top);
  const tasks = testTasks(workspace, task);
  if (task && tasks.some(({ cache }) => cache === false)) return undefined;
  const ofTask = (task ? tasks : []).flatMap(({ inputs = [] }) =>
    inputs.filter((glob) => glob.includes('$TURBO_ROOT$/')),
  );
  const declared = [...globalDependencies, ...ofTask.map((glob) => glob.replace('$TURBO_ROOT$/', ''))];
  const isInputOfPackage = (list: string): boolean => {
    const folder = packageHolding(workspace.packages, list);
    return folder !== undefined && tasks.every((each) => isAmong(posix.relative(folder, list), globsOf(each)));
  };
  const lacking = workspace.lists.filter((list) => !isAmong(list, declared) && !isInputOfPackage(list));
  if (lacking.length === 0) return undefined;
  const inputs = [...globalDependencies, ...lacking];
  return asLine(global ? { global: { inputs } } : { globalDependencies: inputs });
}

function defaultBases(): string[] {
  const { TURBO_SCM_BASE: named, GITHUB_ACTIONS: isOnGitHub, GITHUB_BASE_REF: target } = process.env;
  if (named) return [named];
  // For a push, Turbo takes the commit before it from GitHub's event. We take any list to have changed then.
  if (isOnGitHub) return target ? [target, `origin/${target}`] : [];
  return ['main', 'master'];
}

/** Turbo chooses by changes under `--affected`, and under a filter such as `--filter=...[origin/main]`. */
function affected(given: readonly string[]): AffectedCall | undefined {
  const args = withValuesJoined(given, /^(?:--filter|-F)$/);
  const inFilters = args.flatMap((arg) => /^(?:--filter|-F)=.*\[(.+?)(?:\.\.\..*)?\]/.exec(arg)?.[1] ?? []);
  const bases = [...inFilters, ...(args.includes('--affected') ? defaultBases() : [])];
  if (inFilters.length === 0 && !args.includes('--affected')) return undefined;
  const chooses = (arg: string): boolean => inFilters.length > 0 && /^(?:--filter|-F)=(?:[^!]|.*\[)/.test(arg);
  return { bases, everything: args.filter((arg) => arg !== '--affected' && !chooses(arg)) };
}

export const turbo: TaskRunner = {
  title: 'Turbo',
  package: 'turbo',
  configs: CONFIGS,
  command: /[\\/]turbo[\\/]bin[\\/]turbo$/,
  inTask: 'TURBO_HASH',
  variables: {},
  // Turbo refuses the first beside any of the others.
  withoutCache: {
    TURBO_CACHE: 'local:,remote:',
    TURBO_FORCE: undefined,
    TURBO_REMOTE_ONLY: undefined,
    TURBO_REMOTE_CACHE_READ_ONLY: undefined,
  },
  cacheFlags: /^--(?:cache|force|no-cache|remote-only|remote-cache-read-only)(?:=|$)/,
  linesToAdd,
  affected,
};
