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
  type ListsInWorkspace,
  readConfig,
  type TaskRunner,
  withValuesJoined,
} from './task-runner.js';

/** A glob, the name of other inputs, or an object for what is no file. */
type Input = string | { readonly fileset?: string; readonly input?: string; readonly dependencies?: boolean };
type Targets = Readonly<Record<string, { readonly inputs?: readonly Input[] }>>;

/** nx.json, or the settings of one project. */
interface Config {
  readonly namedInputs: Readonly<Record<string, readonly Input[]>>;
  readonly targetDefaults: Targets;
  readonly targets: Targets;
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

/** Whether the list is an input of each target of the project that may run tests. Those of plugins start from `default`. */
function isInputOf(list: string, folder: string, top: string, shared: Partial<Config>): boolean {
  const own = {
    ...readConfig<{ nx: Config }>(top, folder, 'package.json').nx,
    ...readConfig<Config>(top, folder, 'project.json'),
  };
  const named = { default: [OWN_FILES], ...shared.namedInputs, ...own.namedInputs };
  const targets = [shared.targetDefaults, own.targets].flatMap((each) => Object.entries(each ?? {}));
  const ofTests = targets.flatMap(([name, target]) => (FOR_TESTS.test(name) ? [target].flat() : []));
  const fromTop = (glob: string): string => glob.replace('{workspaceRoot}/', '').replace('{projectRoot}', folder);
  return [{}, ...ofTests].every(({ inputs = ['default'] }: Targets[string]) =>
    isAmong(list, globsOf(inputs, named).map(fromTop)),
  );
}

function linesToAdd({ top, packages, lists }: ListsInWorkspace): string | undefined {
  const shared = readConfig<Config>(top, 'nx.json');
  const projectsUnder = (list: string): string[] =>
    packages.filter((each) => isWithin(join(top, list, '..'), join(top, each)));
  const lacking = lists.filter((list) => {
    const projects = [packageHolding(packages, list) ?? [], ...projectsUnder(list)].flat();
    return !(projects.length > 0 ? projects : packages).every((folder) => isInputOf(list, folder, top, shared));
  });
  if (lacking.length === 0) return undefined;
  const { default: everywhere = [OWN_FILES], sharedGlobals = [] } = shared.namedInputs ?? {};
  const line = (name: string, inputs: readonly Input[]): string =>
    `"${name}": ${JSON.stringify([...new Set(inputs)]).replaceAll('","', '", "')}`;
  const lines = [
    ...(everywhere.includes('sharedGlobals') ? [] : [line('default', [...everywhere, 'sharedGlobals'])]),
    line('sharedGlobals', [...sharedGlobals, ...lacking.map((list) => `{workspaceRoot}/${list}`)]),
  ];
  return `"namedInputs": { ${lines.join(', ')} }`;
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
  configs: ['nx.json', 'lerna.json'],
  command: /[\\/]nx[\\/](?:dist[\\/])?bin[\\/]nx\.js$|[\\/]lerna[\\/]dist[\\/]cli\.js$/,
  inTask: 'NX_TASK_HASH',
  // A daemon would outlive the run, with our hook in its variables.
  variables: { NX_DAEMON: 'false' },
  withoutCache: { NX_SKIP_NX_CACHE: 'true' },
  linesToAdd,
  affected,
};
