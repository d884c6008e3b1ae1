/**
 * What a script's text suggests. It finds the script to run for an id, and says when to wait for more runners before
 * judging. What has run, and so the verdict, is known only from the runners that start.
 */
import { join } from 'node:path';
import { packageHolding, packagesWithTests, workspacePackages } from '../../project/workspace.js';
import { parseId } from '../../result/id.js';
import { RUNNER_NAMES } from '../../runners/registry.js';
import { BETWEEN_COMMANDS, canRun, commandInPlaceOf, readScripts, runnerIn, startsRunner } from './package-scripts.js';

type Scripts = ReadonlyMap<string, string>;

const CALLER = /\b(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all2?|concurrently|turbo|nx|lerna|node --run)\b/;
/** A call of a script in every package, or in those of a filter. */
const IN_PACKAGES = /\b(?:turbo|nx|lerna|workspaces?)\b|\s(?:-r|-ws?|-F|--recursive|--filter)\b/;
const AT_ONCE = /\b(?:run-p|concurrently)\b|\s(?:-p|--parallel|&)\s/;
const IN_FOLDER = /\s(?:-C|--prefix|--dir|--cwd)\b/;

/** The names among the scripts that a command calls. npm-run-all takes patterns. */
function called(command: string, scripts: Scripts): string[] {
  const words = command.replace(/\b(?:npm|pnpm|yarn|bun):/g, '').split(/[\s"'=,#]+/);
  const fits = (name: string, word: string): boolean =>
    word.endsWith('*') ? name.startsWith(word.replace(/\*+$/, '')) && word[0] !== '*' : word === name;
  return [...scripts.keys()].filter((name) => words.some((word) => fits(name, word)));
}

interface Command {
  readonly text: string;
  /** The script that holds it. */
  readonly script: string;
}

/** The commands of a script, with each call of another of its package's in place. `outer` are those that are under way. */
function commandsOf(scripts: Scripts, name: string, outer: readonly string[] = []): Command[] {
  return [`pre${name}`, name, `post${name}`].flatMap((script) => {
    let moved = false;
    return (scripts.get(script)?.split(BETWEEN_COMMANDS) ?? []).flatMap((text): Command | Command[] => {
      moved ||= /^[\s(]*cd /.test(text);
      if (!CALLER.test(text) || runnerIn(text) || IN_PACKAGES.test(text)) return { text, script };
      // Whatever runs in another folder is taken for one runner.
      if (moved || IN_FOLDER.test(text)) return { text: RUNNER_NAMES[0]!, script };
      const names = called(text, scripts).filter((each) => each !== name && !outer.includes(each));
      return names.flatMap((each) => commandsOf(scripts, each, [...outer, name]));
    });
  });
}

function startsIn(scripts: Scripts, name: string): Command[] {
  return commandsOf(scripts, name).filter(({ text }) => startsRunner(text));
}

/** How many runners a script is likely to start in its own package. */
export function runnersIn(folder: string, name: string): number {
  return startsIn(readScripts(folder), name).length;
}

/** The commands in a script that run scripts of the workspace's packages. */
function callsOfPackages(root: string, name: string): string[] {
  const commands = commandsOf(readScripts(root), name).map(({ text }) => text);
  return commands.filter((command) => IN_PACKAGES.test(command) && !runnerIn(command));
}

/** Whether the text shows that a script starts more than one runner. */
export function showsSeveralRunners(root: string, name: string): boolean {
  return runnersIn(root, name) > 1 || callsOfPackages(root, name).length > 0;
}

/**
 * For each runner that a script starts, the name of a script that starts it first, as in `test` and `test-2`. The first
 * is the script itself where it can be, so that the steps before it run.
 */
export function namesOfStarts(root: string, name: string): string[] {
  const scripts = readScripts(root, name);
  const starts = startsIn(scripts, name);
  const names = starts.flatMap(({ script }, index) => {
    const number = starts.slice(0, index + 1).filter((each) => each.script === script).length;
    if (index === 0 && !AT_ONCE.test(scripts.get(name)!)) return name;
    return number === 1 ? script : commandInPlaceOf(root, `${script}-${number}`) ? `${script}-${number}` : [];
  });
  return starts.length > 1 ? [...new Set(names)] : [name];
}

/** A script of the root, whose folder is '', or of a package. */
export interface PackageScript {
  readonly folder: string;
  readonly name: string;
}

/** The scripts with which the root's script is likely to run the tests of each package. */
async function scriptsOfPackages(root: string, name: string): Promise<PackageScript[]> {
  // Where the root's `test` is a program such as `node all.js`, that is likely to run each package's `test`.
  const calls = callsOfPackages(root, name).join(' ') || (runnersIn(root, name) === 0 ? name : '');
  const packages = calls ? await workspacePackages(root) : [];
  const named = packages.flatMap((folder) =>
    called(calls, readScripts(join(root, folder)))
      .filter((each) => runnersIn(join(root, folder), each) > 0)
      .map((each) => ({ folder, name: each })),
  );
  // A task that depends on another, or a target of Nx, does not show in any script's text.
  const others = packages.flatMap((folder) => {
    const own = join(root, folder);
    if (named.some((each) => each.folder === folder) || (named.length > 0 && readScripts(own).has('test'))) return [];
    const candidates = ['test', ...(named.length > 0 ? [] : readScripts(own).keys())];
    const found = candidates.find((each) => (each === 'test' ? canRun(own, each) : runnersIn(own, each) > 0));
    return found ? { folder, name: found } : [];
  });
  const withTests = others.length > 0 ? await packagesWithTests(root, packages) : [];
  return [...named, ...others.filter(({ folder }) => withTests.includes(folder))];
}

/** The scripts that have the tests of these labels. In a workspace, each package that they reach runs its own. */
export async function scriptsReaching(root: string, name: string, labels: readonly string[]): Promise<PackageScript[]> {
  readScripts(root, name);
  const all = await scriptsOfPackages(root, name);
  const folders = all.map(({ folder }) => folder).sort();
  const paths = labels.map((label) => parseId(label).path.replace(/\/$/, ''));
  const isReached = (folder: string): boolean =>
    paths.some((path) => path === '' || folder.startsWith(`${path}/`) || packageHolding(folders, path) === folder);
  const reached = all.filter(({ folder }) => isReached(folder));
  if (reached.length > 0) return reached;
  // An id that is in no package is the root's own or unknown, which any package can say.
  return all.length > 0 && runnersIn(root, name) === 0 ? all.slice(0, 1) : [{ folder: '', name }];
}
