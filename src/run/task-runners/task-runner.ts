/** A tool that runs the scripts of a workspace, and skips those whose inputs have not changed. */
import { join } from 'node:path';
import { readText } from '../../formats/text-file.js';
import { inputFile } from '../../project/root.js';

/** A workspace, as far as a task runner has to know of our lists. Paths are from its top. */
export interface ListsInWorkspace {
  readonly top: string;
  readonly packages: readonly string[];
  readonly lists: readonly string[];
}

/** A call that runs only what has changed. */
export interface AffectedCall {
  /** The revisions that it may compare with. */
  readonly bases: readonly string[];
  /** Its arguments, changed so that it runs everything. */
  readonly everything: string[];
}

export interface TaskRunner {
  readonly title: string;
  readonly package: string;
  /** The files that may hold its config, at the top of the workspace. */
  readonly configs: readonly string[];
  /** Matches the real path of its command. */
  readonly command: RegExp;
  /** The variable that it sets in each task. */
  readonly inTask: string;
  /** The variables that it gets in any run of ours, and those that keep it from reading or writing a cache. */
  readonly variables: NodeJS.ProcessEnv;
  readonly withoutCache: NodeJS.ProcessEnv;
  /** Matches the flags that would overrule `withoutCache`. */
  readonly cacheFlags?: RegExp;
  /** What its config lacks for each list to be an input of the tests. `task` is the one that runs them, if that is known. */
  linesToAdd(workspace: ListsInWorkspace, task?: string): string | undefined;
  affected(args: readonly string[], top: string): AffectedCall | undefined;
}

/** A config in JSON with comments. One that is missing or unreadable declares nothing, which only costs the cache. */
export function readConfig<Config extends object>(...path: string[]): Partial<Config> {
  try {
    const text = readText(inputFile(join(...path))).replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, '$1');
    return { ...(JSON.parse(text.replace(/("(?:\\.|[^"\\])*")|,(?=\s*[\]}])/g, '$1')) as Config) };
  } catch {
    return {};
  }
}

/** Writes a flag and its value as one word, so `--base main` becomes `--base=main`. */
export function withValuesJoined(args: readonly string[], flags: RegExp): string[] {
  return args.flatMap((arg, at) => {
    if (flags.test(args[at - 1] ?? '')) return [];
    return flags.test(arg) ? `${arg}=${args[at + 1] ?? ''}` : arg;
  });
}

/** Settings as a person would write them in one line of a config. */
export function asLine(settings: object): string {
  return JSON.stringify(settings, undefined, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, '')
    .replace(/\n */g, ' ')
    .slice(2, -2);
}

/** Whether a task of this name may run tests. `build` and `test:eslint` do not. */
export function mayRunTests(task: string): boolean {
  return !/(?:^|:)(?:build|(?:es)?lint|format|types?(?:check)?|docs|knip|sherif|bench|dev)$/.test(task);
}
