/** All that qmexpect knows of each runner, apart from its folder in `reporters`. This file imports nothing. */

export interface RunnerContract {
  /** As its makers write it. */
  readonly title: string;
  /** The package that a project depends on, and the path of its command in there. */
  readonly package: string;
  readonly bin: string;
  /** Matches the real path of its command. The group is the folder of the package that holds it. */
  readonly command: RegExp;
  /** As the peer dependencies in package.json have them. */
  readonly versions: { readonly oldest: readonly [major: number, minor: number]; readonly newest: number };
  /** The stems of its config files, each of which marks a root. */
  readonly configs: readonly string[];
  /** The subcommand that runs the tests once, if it needs one. */
  readonly runOnce: readonly string[];
  /** Subcommands and flags that ask for watch mode, besides `--watch`. */
  readonly watching: readonly string[];
  /** Subcommands that run no test. */
  readonly otherCommands: readonly string[];
  /** The subcommand whose operands are source files. */
  readonly related?: string;
  /** Matches the flags that choose some of the files or projects. */
  readonly choosing: RegExp;
  readonly seedFlag: string;
  /** A regular expression for the packages whose stack frames say nothing about a test. */
  readonly framePackages: string;
  /** Its in-worker part, in the folder of built files. */
  readonly worker: string;
  /** The starts of the names of what it writes in node_modules. */
  readonly caches: readonly string[];
  /** The first letter of its signatures: as they are made today, and as version 0.1 made them. */
  readonly letters: { readonly current: string; readonly former: string };
}

const contracts = {
  vitest: {
    title: 'Vitest',
    package: 'vitest',
    bin: 'vitest.mjs',
    command: /^(.*[\\/]vitest)[\\/]vitest\.mjs$/,
    versions: { oldest: [3, 2], newest: 5 },
    configs: ['vitest', 'vite'],
    runOnce: ['run'],
    watching: ['watch', 'dev', '-w'],
    otherCommands: ['bench', 'list', 'init', 'doctor'],
    related: 'related',
    choosing: /^(?:related$|-p$|--(?:shard|changed|project|exclude|tags|dir|browser|typecheck|last|merge))/i,
    seedFlag: '--sequence.seed',
    framePackages: '@vitest|vitest|vite|vite-node|rolldown|rollup|esbuild|tinypool|tinyspy|chai',
    worker: 'qmexpect-setup.mjs',
    caches: ['.vite', '.experimental-vitest'],
    letters: { current: 't', former: 'v' },
  },
  jest: {
    title: 'Jest',
    package: 'jest',
    bin: 'bin/jest.js',
    command: /^(.*[\\/]jest(?:-cli)?)[\\/]bin[\\/]jest\.js$/,
    versions: { oldest: [29, 7], newest: 30 },
    configs: ['jest'],
    runOnce: [],
    watching: [],
    otherCommands: [],
    choosing:
      /^(?:-[of]$|--(?:shard|changed|only|last|filter|find|(?:select-?|ignore-?)?projects|test-?path|run-?tests))/i,
    seedFlag: '--seed',
    framePackages: '@jest|@babel|expect|emittery|p-limit|(?:babel-|ts-)?jest(?:-[a-z-]+)?',
    worker: 'jest-worker.cjs',
    caches: [],
    letters: { current: 's', former: 'j' },
  },
} as const;

export type RunnerName = keyof typeof contracts;

export const RUNNERS: Readonly<Record<RunnerName, RunnerContract>> = contracts;
export const RUNNER_NAMES = Object.keys(RUNNERS) as RunnerName[];
export const ALL_RUNNERS: readonly RunnerContract[] = Object.values(RUNNERS);

/** As in "Install A or B". */
export const ANY_RUNNER: string = ALL_RUNNERS.map(({ title }) => title).join(' or ');
export const NO_RUNNER: string = `neither ${ANY_RUNNER.replaceAll(' or ', ' nor ')}`;

export function isRunner(name: string | undefined): name is RunnerName {
  return RUNNER_NAMES.includes(name as RunnerName);
}

/** The runner whose command has this real path. */
export function runnerAt(path: string): RunnerName | undefined {
  return RUNNER_NAMES.find((name) => RUNNERS[name].command.test(path));
}
