/**
 * All that we know of Nx, whose cache Lerna uses too. It is in src/hasher/task-hasher.js, src/tasks-runner/task-env.js and
 * src/utils/command-line-utils.js of its package.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isAmong, packageHolding } from '../../project/workspace.js';
import { isWithin } from '../../result/paths.js';
import { RUNNER_NAMES } from '../../runners/registry.js';
import {
  type AffectedCall,
  asLine,
  type ListsInWorkspace,
  mayRunTests,
  readConfig,
  type TaskRunner,
  withValuesJoined,
} from './task-runner.js';

/** A glob, the name of other inputs, or an object for what is no file. */
type Input = string | { readonly fileset?: string; readonly input?: string; readonly dependencies?: boolean };
interface Target {
  readonly inputs?: readonly Input[];
  readonly cache?: boolean;
  readonly executor?: string;
  readonly command?: string;
}
type Targets = Readonly<Record<string, Target>>;

/** nx.json, or the settings of one project. */
interface Config {
  readonly namedInputs: Readonly<Record<string, readonly Input[]>>;
  readonly targetDefaults: Targets;
  readonly targets: Targets;
  readonly plugins: readonly unknown[];
  readonly defaultBase: string;
  readonly affected: { readonly defaultBase?: string };
}

/** The names of the targets and executors that may run tests. */
const FOR_TESTS = new RegExp(['test', 'e2e', 'unit', 'spec', ...RUNNER_NAMES].join('|'));
const OWN_FILES = '{projectRoot}/**/*';

/** The globs that these inputs come to. `outer` are the names that are being looked up. */
function globsOf(inputs: readonly Input[], named: Config['namedInputs'], outer: readonly string[] = []): string[] {
  return inputs.flatMap((each) => {
    const text = typeof each === 'string' ? each : each.dependencies ? '' : (each.fileset ?? each.input ?? '');
    return Object.hasOwn(named, text) && !outer.includes(text) ? globsOf(named[text]!, named, [...outer, text]) : text;
  });
}

/** A target that may run tests. `key` is its name among `targetDefaults`, and `globs` are from the top. */
interface TestTarget {
  readonly key: string;
  readonly globs: (shared: Partial<Config>) => string[];
}

function testTargetsOf(
  top: string,
  folder: string,
  { targetDefaults = {}, plugins = [] }: Partial<Config>,
): TestTarget[] {
  const { nx: inManifest, scripts = {} } = readConfig<{ nx: Config; scripts: object }>(top, folder, 'package.json');
  const project = readConfig<Config>(top, folder, 'project.json');
  const targets = { ...inManifest?.targets, ...project.targets };
  const inferred = plugins.length > 0 ? { test: {}, ...targetDefaults } : {};
  const names = new Set(
    [inferred, scripts, targets].flatMap(Object.keys).filter((name) => FOR_TESTS.test(name) && mayRunTests(name)),
  );
  return [...names].flatMap((name) => {
    const own = targets[name] ?? {};
    const key = own.executor && targetDefaults[own.executor] ? own.executor : name;
    const isInferred = !(own.executor ?? own.command) && !(name in scripts);
    // A plugin gives its targets the `default` inputs. Any other without `inputs` has its project's files, whatever `default` is.
    const { cache = isInferred || name === 'test', inputs = [isInferred ? 'default' : OWN_FILES] } = {
      ...targetDefaults[key],
      ...own,
    };
    const globs = ({ namedInputs }: Partial<Config>): string[] =>
      globsOf(inputs, { default: [OWN_FILES], ...namedInputs, ...inManifest?.namedInputs, ...project.namedInputs }).map(
        (glob) => glob.replace('{workspaceRoot}/', '').replace('{projectRoot}', folder),
      );
    return cache ? { key, globs } : [];
  });
}

function linesToAdd({ top, packages, lists }: ListsInWorkspace): string | undefined {
  const config = readConfig<Config>(top, 'nx.json');
  const needs = packages.flatMap((folder) => {
    const own = lists.filter(
      (list) => isWithin(join(top, list, '..'), join(top, folder)) || packageHolding(packages, list) === folder,
    );
    return testTargetsOf(top, folder, config).flatMap((target) => own.map((list) => ({ ...target, list })));
  });
  const unmetUnder = (shared: Partial<Config>): typeof needs =>
    needs.filter(({ list, globs }) => !isAmong(list, globs(shared)));
  const lacking = unmetUnder(config).map(({ list }) => `{workspaceRoot}/${list}`);
  if (lacking.length === 0) return undefined;

  const { default: everywhere = [OWN_FILES], sharedGlobals = [] } = config.namedInputs ?? {};
  const namedInputs = {
    ...(!everywhere.includes('sharedGlobals') && { default: [...everywhere, 'sharedGlobals'] }),
    sharedGlobals: [...new Set([...sharedGlobals, ...lacking])],
  };
  const others = unmetUnder({ namedInputs: { ...config.namedInputs, ...namedInputs } }).map(
    ({ key }): [string, Target] => {
      const { inputs = ['default', '^default'], ...rest } = config.targetDefaults?.[key] ?? {};
      return [key, { ...rest, inputs: [...new Set([...inputs, 'sharedGlobals'])] }];
    },
  );
  return asLine({ namedInputs, ...(others.length > 0 && { targetDefaults: Object.fromEntries(others) }) });
}

function affected(given: readonly string[], top: string): AffectedCall | undefined {
  const [command = '', ...args] = withValuesJoined(given, /^--(?:base|head|files)$/);
  const [isAffected, target] = /^affected(?::(\w+))?$/.exec(command) ?? [];
  if (!isAffected) return undefined;
  const { affected: older, defaultBase = older?.defaultBase ?? 'main' } = readConfig<Config>(top, 'nx.json');
  const named = args.find((arg) => arg.startsWith('--base='))?.slice('--base='.length);
  const others = args.filter((arg) => !/^--(?:base|head|files|stdin|uncommitted|untracked)(?:=|$)/.test(arg));
  return {
    bases: [named || process.env.NX_BASE || defaultBase],
    everything: ['run-many', ...(target ? [`--target=${target}`] : []), ...others],
  };
}

/** The target that a process runs for, if Nx has started it. */
export function nxTargetIn(env: NodeJS.ProcessEnv): string | undefined {
  return env.NX_TASK_TARGET_TARGET;
}

/** In the folder of a project, this command runs a target that is no script of a package.json. */
export function nxCommand(folder: string, target: string): string | undefined {
  return existsSync(join(folder, 'project.json')) && /^[\w:.-]+$/.test(target) ? `nx run ${target}` : undefined;
}

export const nx: TaskRunner = {
  title: 'Nx',
  package: 'nx',
  configs: ['nx.json'],
  command: /[\\/]nx[\\/](?:dist[\\/])?bin[\\/]nx\.js$|[\\/]lerna[\\/]dist[\\/]cli\.js$/,
  inTask: 'NX_TASK_HASH',
  // A daemon would outlive the run, with our hook in its variables.
  variables: { NX_DAEMON: 'false' },
  withoutCache: { NX_SKIP_NX_CACHE: 'true' },
  linesToAdd,
  affected,
};
