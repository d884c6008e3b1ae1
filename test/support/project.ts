import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { inject } from 'vitest';

export const ALL_RUNNERS = ['vitest3', 'vitest4', 'vitest5', 'jest29', 'jest30'];
export const BOTH_RUNNERS = ['vitest4', 'jest30'];
export const VITESTS = ALL_RUNNERS.filter((runner) => runner.startsWith('vitest'));
export const JESTS = ALL_RUNNERS.filter((runner) => runner.startsWith('jest'));

export const EXPECTATIONS = 'test-expectations.txt';

/** Vitest 5 needs a newer Node than the oldest that we support. */
export const NODE_22 = resolve('test/runners/vitest5/node_modules/node/bin/node');
const KEPT_VARIABLES = ['PATH', 'HOME', 'TMPDIR', 'TEMP', 'TMP', 'SystemRoot'];

/** Starts a program with none of the variables that CI, this suite's runner or qmexpect would set. */
export function start(command, args, { cwd, env = {}, ...options } = {}) {
  const kept = Object.fromEntries(KEPT_VARIABLES.map((name) => [name, process.env[name]]));
  const child = spawn(command, args, { cwd, env: { ...kept, NO_COLOR: '1', ...env }, ...options });
  const seen = { stdout: '', stderr: '', output: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
      seen.output += text;
    });
  }
  const done = new Promise((settle, fail) => {
    child.on('error', fail).on('close', (code, signal) => settle({ code, signal, ...seen }));
  });
  /** Resolves once the output so far holds `text`, `times` times over. */
  const printed = (text, times = 1) =>
    new Promise((settle, fail) => {
      const check = () => seen.output.split(text).length > times && settle(seen.output);
      child.stdout.on('data', check);
      child.stderr.on('data', check);
      done.then(() => fail(new Error(`Ended without printing "${text}":\n${seen.output}`)), fail);
      check();
    });
  return Object.assign(done, { child, printed });
}

/**
 * The config of an inline project. `config` holds the runner's own options, as an object or as source
 * text. `gate` holds qmexpect's, or is false for a config that has never heard of it.
 */
export function configFile(runner, { config = {}, gate = {} } = {}) {
  const own = typeof config === 'string' ? config : JSON.stringify(config);
  if (runner.startsWith('vitest')) {
    const head = gate ? `import { qmexpect } from 'qmexpect/vitest';\n` : '';
    const plugins = gate ? `[qmexpect(${JSON.stringify(gate)})]` : '[]';
    return {
      'vitest.config.mjs': `${head}export default { plugins: ${plugins}, test: { globals: true, ...${own} } };\n`,
    };
  }
  const base = `{ transform: {}, cacheDirectory: '<rootDir>/.cache', ...${own} }`;
  const gated = gate ? `require('qmexpect/jest').withQmexpect(${base}, ${JSON.stringify(gate)})` : base;
  return { 'jest.config.cjs': `module.exports = ${gated};\n` };
}

export const fails = (title) => `test('${title}', () => { expect(1).toBe(2); });\n`;
export const passes = (title) => `test('${title}', () => {});\n`;

/** A small project on disk, with a real runner and the built package installed. Tests use the runner's globals. */
export function project(runner, files = {}, options = {}) {
  const modules = join(inject('stage'), runner, 'node_modules');
  const dir = mkdtempSync(join(dirname(modules), 'project-'));
  const isVitest = runner.startsWith('vitest');
  const node = runner === 'vitest5' ? NODE_22 : process.execPath;
  const bin = join(modules, isVitest ? 'vitest/vitest.mjs' : 'jest/bin/jest.js');
  const cliPath = join(modules, 'qmexpect/dist/esm/cli.js');
  const exec = (args, { cwd = '.', node: binary = node, ...rest } = {}) =>
    start(binary, args, { cwd: resolve(dir, cwd), ...rest });

  const self = {
    dir,
    isVitest,
    node,
    bin,
    cliPath,
    exec,
    path: (name) => join(dir, name),
    exists: (name) => existsSync(join(dir, name)),
    read: (name = EXPECTATIONS) => readFileSync(join(dir, name), 'utf8'),
    /** Writes files by name. `null` removes one. */
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(dir, name)), { recursive: true });
        if (content === null) rmSync(join(dir, name), { recursive: true });
        else writeFileSync(join(dir, name), content);
      }
      return self;
    },
    /** Plain `vitest run` or `jest`. */
    run: (args = [], how) => exec([bin, ...(isVitest ? ['run'] : []), ...args], how),
    /** The `qmexpect` command. */
    cli: (args, how) => exec([cliPath, ...args], how),
    /** The records of a results file: header, results, footer. */
    records: (name = '.qmexpect/results.jsonl') =>
      self
        .read(name)
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    /** Its results by id. */
    results: (name) =>
      Object.fromEntries(
        self
          .records(name)
          .filter(({ id }) => id)
          .map((result) => [result.id, result]),
      ),
    /** Its outcomes by id. */
    outcomes: (name) => Object.fromEntries(Object.values(self.results(name)).map(({ id, outcome }) => [id, outcome])),
  };
  return self.write({ 'package.json': '{ "private": true }\n', ...configFile(runner, options), ...files });
}
