/** Where a script is likely to start runners, going by its text. What it really starts is seen as it runs. */
import { join } from 'node:path';
import { parseId } from '../../result/id.js';
import { RUNNER_NAMES } from '../../runners/registry.js';
import { workspacePackages } from '../../project/workspace.js';
import { BETWEEN_COMMANDS, laterStart, readScripts, runnerIn, startsRunner } from './package-scripts.js';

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
export const runnersIn = (scripts: Scripts, name: string): number => startsIn(scripts, name).length;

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
    return number === 1 ? script : laterStart(root, `${script}-${number}`) ? `${script}-${number}` : [];
  });
  return starts.length > 1 ? [...new Set(names)] : [name];
}

export interface Step {
  /** From the root, which itself is ''. */
  readonly folder: string;
  /** Its scripts that start a runner, and how many starts they hold. */
  readonly scripts: readonly string[];
  readonly starts: number;
}

/** The packages in which the root's script is to start runners. */
export async function stepsOf(root: string, name: string): Promise<Step[]> {
  const own = readScripts(root, name);
  const starts = runnersIn(own, name);
  const commands = commandsOf(own, name).map(({ text }) => text);
  const spreading = commands.filter((command) => IN_PACKAGES.test(command) && !runnerIn(command));
  // Where the root's `test` is a program such as `node all.js`, that is likely to run each package's `test`.
  const calls = spreading.length > 0 ? spreading.join(' ') : starts === 0 ? name : '';
  const packages = (calls ? await workspacePackages(root) : []).map((folder) => {
    const scripts = readScripts(join(root, folder));
    const names = called(calls, scripts).filter((each) => runnersIn(scripts, each) > 0);
    return { folder, scripts: names, starts: names.reduce((sum, each) => sum + runnersIn(scripts, each), 0) };
  });
  return [{ folder: '', scripts: [name], starts }, ...packages].filter((step) => step.starts > 0);
}

/** The step of the innermost package that holds this path. */
export function stepHolding(steps: readonly Step[], path: string): Step | undefined {
  return steps.findLast(({ folder }) => folder === '' || `${path}/`.startsWith(`${folder}/`));
}

/** A script of the root, whose folder is '', or of a package. */
export interface PackageScript {
  readonly folder: string;
  readonly name: string;
}

/** The scripts that have the tests of these labels. In a workspace, each package that they reach runs its own. */
export function scriptsReaching(steps: readonly Step[], name: string, labels: readonly string[]): PackageScript[] {
  if (steps.every(({ folder }) => folder === '')) return [{ folder: '', name }];
  const paths = labels.map((label) => parseId(label).path.replace(/\/$/, ''));
  const homes = paths.map((path) => stepHolding(steps, path));
  const isBelow = (folder: string): boolean => paths.some((path) => path === '' || folder.startsWith(`${path}/`));
  const reached = steps.filter((step) => homes.includes(step) || isBelow(step.folder));
  const packages = reached.filter(({ folder }) => folder !== '');
  // An id that is in no package is unknown, which any of them can say.
  const chosen = [packages, reached, steps.slice(0, 1)].find(({ length }) => length > 0)!;
  return chosen.flatMap(({ folder, scripts }) => scripts.map((script) => ({ folder, name: script })));
}
