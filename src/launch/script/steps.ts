/** Where a script is likely to start runners, going by its text. What it really starts is seen as it runs. */
import { join } from 'node:path';
import { RUNNER_NAMES } from '../../runners/registry.js';
import { workspacePackages } from '../../store/workspace.js';
import { readScripts } from './package-scripts.js';

type Scripts = ReadonlyMap<string, string>;

const RUNNER = new RegExp(String.raw`(?:^|[\s/"'])(?:${RUNNER_NAMES.join('|')})(?:\.m?js)?(?=$|[\s"'])`);
const CALLER = /\b(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all2?|concurrently|turbo|nx|lerna|node --run)\b/;
/** A call of a script in every package, or in those of a filter. */
const IN_PACKAGES = /\b(?:turbo|nx|lerna|workspaces?)\b|\s(?:-r|-ws?|-F|--recursive|--filter)\b/;
const IN_FOLDER = /\s(?:-C|--prefix|--dir|--cwd)\b/;

/** The names among the scripts that a command calls. npm-run-all takes patterns. */
function called(command: string, scripts: Scripts): string[] {
  const words = command.replace(/\b(?:npm|pnpm|yarn|bun):/g, '').split(/[\s"'=,#]+/);
  const fits = (name: string, word: string): boolean =>
    word.endsWith('*') ? name.startsWith(word.replace(/\*+$/, '')) && word[0] !== '*' : word === name;
  return [...scripts.keys()].filter((name) => words.some((word) => fits(name, word)));
}

/** The commands of a script, with each call of another of its package's in place. `outer` are those that are under way. */
function commandsOf(scripts: Scripts, name: string, outer: readonly string[] = []): string[] {
  const text = [`pre${name}`, name, `post${name}`].flatMap((each) => scripts.get(each) ?? []).join(';');
  let moved = false;
  return text.split(/&&?|\|\|?|;/).flatMap((command) => {
    moved ||= /^[\s(]*cd /.test(command);
    if (!CALLER.test(command) || RUNNER.test(command) || IN_PACKAGES.test(command)) return command;
    // Whatever runs in another folder is taken for one runner.
    if (moved || IN_FOLDER.test(command)) return RUNNER_NAMES[0]!;
    const names = called(command, scripts).filter((each) => each !== name && !outer.includes(each));
    return names.flatMap((each) => commandsOf(scripts, each, [...outer, name]));
  });
}

function runnersIn(scripts: Scripts, name: string): number {
  return commandsOf(scripts, name).filter((command) => RUNNER.test(command)).length;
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
  const commands = commandsOf(own, name);
  const spreading = commands.filter((command) => IN_PACKAGES.test(command) && !RUNNER.test(command));
  // A script of the project's own that starts them all is likely to call theirs by its own name.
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
