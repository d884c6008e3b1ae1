/** All that qmexpect knows of each runner, apart from its folder in `reporters`. This file imports nothing. */

export interface RunnerContract {
  /** As its makers write it. */
  readonly title: string;
  /** The package that a project depends on, and the path of its command in there. */
  readonly package: string;
  readonly bin: string;
  /** What `qmexpect run` starts in place of that, in the folder of built files. */
  readonly launcher: string;
  /** Whether it is often installed beside another runner. It is then chosen only by name, or by a script. */
  readonly secondary?: boolean;
  /** Matches the real path of its command. The group is the folder of the package that holds it. */
  readonly command: RegExp;
  /** Those that our reporter works in. The peer dependencies admit any, so that an install is never refused. */
  readonly versions: { readonly oldest: readonly [major: number, minor: number]; readonly newest: number };
  /** The stems of its config files. Each marks a root, unless the runner is secondary. */
  readonly configs: readonly string[];
  /** What to add to a config so that it is gated, given the name of its file and its text. */
  readonly inConfig: (file: string, text: string) => readonly string[];
  /** The flags with which it runs once and writes a JSON report that we can read, beside `--outputFile`. */
  readonly jsonReport?: readonly string[];
  /** The subcommand that runs the tests once, if it needs one. */
  readonly runOnce: readonly string[];
  /** Subcommands and flags that ask for watch mode, besides `--watch`. */
  readonly watching: readonly string[];
  /** Whether it runs tests with these arguments, apart from flags that all runners have, such as `--help`. */
  readonly runsTests: (args: readonly string[]) => boolean;
  /** A regular expression for a call in a script that runs tests. */
  readonly inScript: string;
  /** The flag with which it does not stop after some failures. */
  readonly noBail: string;
  /** The subcommand whose operands are source files. */
  readonly related?: string;
  /** Matches the flags that choose some of the files or projects. Whether one has left any out is seen in the run. */
  readonly choosing: RegExp;
  readonly seedFlag: string;
  /** A regular expression for the packages whose stack frames say nothing about a test. */
  readonly framePackages: string;
  /** Its in-worker part, in the folder of built files. */
  readonly worker: string;
  /** The starts of the names of what it writes in node_modules. */
  readonly caches: readonly string[];
  /** The first letter of its signatures: as they are made today, and as version 0.1 made them. */
  readonly letters: { readonly current: string; readonly former?: string };
}

const isCommonJs = (text: string): boolean => /\bmodule\.exports\b/.test(text);

function inJestConfig(file: string, text: string): string[] {
  if (file.endsWith('.json')) {
    const [, others = '"default"'] = /"reporters"\s*:\s*\[((?:[^[\]]|\[(?:[^[\]]|\[[^[\]]*\])*\])*)\]/.exec(text) ?? [];
    const line = `"reporters": ["qmexpect/jest", ${others.trim().replace(/\s+/g, ' ')}]`;
    return [file === 'package.json' ? `"jest": { ${line} }` : line];
  }
  if (isCommonJs(text))
    return ["module.exports = require('qmexpect/jest').withQmexpect(module.exports); // as its last line"];
  const [, exported] = /^export default (\w+(?:\(\w*\))?);?\s*$/m.exec(text) ?? [];
  return [
    "import { withQmexpect } from 'qmexpect/jest';",
    ...(exported
      ? [`export default withQmexpect(${exported}); // in place of its 'export default' line`]
      : [
          "const ungated = // in place of the words 'export default'",
          'export default withQmexpect(ungated); // as its last line',
        ]),
  ];
}

const contracts = {
  vitest: {
    title: 'Vitest',
    package: 'vitest',
    bin: 'vitest.mjs',
    launcher: 'esm/vitest-launch.js',
    command: /^(.*[\\/]vitest)[\\/]vitest\.mjs$/,
    versions: { oldest: [3, 2], newest: 5 },
    configs: ['vitest', 'vitest-base', 'vite'],
    jsonReport: ['--run', '--reporter=json'],
    inConfig: (_: string, text: string) => [
      isCommonJs(text)
        ? "const { qmexpect } = require('qmexpect/vitest');"
        : "import { qmexpect } from 'qmexpect/vitest';",
      "plugins: [qmexpect()], // beside 'test', after any other plugins",
    ],
    runOnce: ['run'],
    watching: ['watch', 'dev', '-w'],
    runsTests: ([first]: readonly string[]) => !['bench', 'list', 'init', 'doctor'].includes(first!),
    inScript: String.raw`vitest(?:\.m?js)?`,
    noBail: '--bail=0',
    related: 'related',
    choosing:
      /^(?:related$|-p$|--(?:shard|changed|project|exclude|tags|dir|browser|typecheck|last|since|merge|root)|-r$)/i,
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
    launcher: 'cjs/jest-launch.js',
    command: /^(.*[\\/]jest(?:-cli)?)[\\/]bin[\\/]jest\.js$/,
    versions: { oldest: [29, 7], newest: 30 },
    configs: ['jest'],
    jsonReport: ['--watchAll=false', '--json'],
    inConfig: inJestConfig,
    runOnce: [],
    watching: [],
    runsTests: () => true,
    inScript: String.raw`jest(?:\.m?js)?`,
    noBail: '--bail=0',
    choosing:
      /^(?:-[of]$|--(?:shard|changed|only|last|filter|find|(?:select-?|ignore-?)?projects|test-?(?:path|match|regex)|run-?tests|root|module-?(?:path-?ignore|file)))/i,
    seedFlag: '--seed',
    framePackages: '@jest|@babel|expect|emittery|p-limit|(?:babel-|ts-)?jest(?:-[a-z-]+)?',
    worker: 'jest-worker.cjs',
    caches: [],
    letters: { current: 's', former: 'j' },
  },
  playwright: {
    title: 'Playwright',
    package: '@playwright/test',
    bin: 'cli.js',
    launcher: 'cjs/playwright-launch.js',
    secondary: true,
    command: /^(.*[\\/](?:@playwright[\\/]test|playwright))[\\/]cli\.js$/,
    versions: { oldest: [1, 62], newest: 1 },
    configs: ['playwright'],
    inConfig: () => ["reporter: [['qmexpect/playwright'], ['list']], // ours first, then any that it has"],
    runOnce: ['test'],
    watching: [],
    runsTests: (args: readonly string[]) => args[0] === 'test' && !args.some((arg) => /^--(?:list$|ui)/.test(arg)),
    inScript: 'playwright(?= test)',
    noBail: '--max-failures=0',
    choosing: /^(?:-[gG]|--(?:shard|grep|only-changed|last-failed|project|test-list|no-deps))/,
    seedFlag: '--shuffle',
    framePackages: '@playwright|playwright|playwright-core',
    worker: 'playwright-worker.cjs',
    caches: [],
    letters: { current: 'p' },
  },
} as const;

export type RunnerName = keyof typeof contracts;

export const RUNNERS: { readonly [Name in RunnerName]: RunnerContract & Pick<(typeof contracts)[Name], 'letters'> } =
  contracts;
export const RUNNER_NAMES = Object.keys(RUNNERS) as RunnerName[];
export const ALL_RUNNERS: readonly RunnerContract[] = Object.values(RUNNERS);

/** As in "Install A, B or C". */
export const ANY_RUNNER: string = ALL_RUNNERS.map(({ title }) => title)
  .join(', ')
  .replace(/, (?=\w+$)/, ' or ');

export function isBefore(version: string, [firstMajor, firstMinor]: readonly [major: number, minor: number]): boolean {
  const [major = NaN, minor = NaN] = version.split('.').map((part) => parseInt(part, 10));
  return major < firstMajor || (major === firstMajor && minor < firstMinor);
}

/** Whether a version is from before the oldest that is supported. */
export function isTooOld(name: RunnerName, version: string): boolean {
  return isBefore(version, RUNNERS[name].versions.oldest);
}

export function isRunner(name: string | undefined): name is RunnerName {
  return RUNNER_NAMES.includes(name as RunnerName);
}

/** The runner whose command has this real path. */
export function runnerAt(path: string): RunnerName | undefined {
  return RUNNER_NAMES.find((name) => RUNNERS[name].command.test(path));
}

/** What a printed command needs, to be sure of starting this runner. */
export function runnerFlag(name: string | undefined): string[] {
  return isRunner(name) && RUNNERS[name].secondary ? ['--runner', name] : [];
}

/** The flags with which any runner only prints something, or tidies up. */
const RUNS_NO_TEST =
  /^(?:-[hv]|--(?:help|version|init|clear-?cache|show-?config|(?:list|collect)-?tests|list-?tags))$/i;

export function runsTests(name: RunnerName, args: readonly string[]): boolean {
  return !args.some((arg) => RUNS_NO_TEST.test(arg)) && RUNNERS[name].runsTests(args);
}
