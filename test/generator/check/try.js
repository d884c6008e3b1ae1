import { execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { cleanEnv } from '../../support/start.js';
import { commandIn } from '../run/command.js';

const WITHOUT_SLOW = '^(?!.*@slow)';
const RUNNERS = {
  jest: {
    command: 'jest',
    filter: ['-t', WITHOUT_SLOW],
    marks: { inverted: 'failing' },
    config: (excluded) => [
      'jest.config.json',
      JSON.stringify({ transform: {}, maxWorkers: 1, testPathIgnorePatterns: excluded, passWithNoTests: true }),
    ],
  },
  vitest: {
    command: 'vitest run',
    filter: ['-t', WITHOUT_SLOW],
    marks: { inverted: 'fails' },
    config: (exclude) => [
      'vitest.config.mjs',
      `export default ${JSON.stringify({ test: { globals: true, pool: 'threads', exclude, passWithNoTests: true } })};`,
    ],
  },
  playwright: {
    command: 'playwright test --pass-with-no-tests',
    filter: ['--grep-invert', '@slow'],
    marks: { inverted: 'fail', todo: 'fixme' },
    head: `const { test, expect } = require('@playwright/test'); const { describe } = test;\n`,
    config: (testIgnore) => [
      'playwright.config.cjs',
      `module.exports = ${JSON.stringify({ workers: 1, testIgnore })};`,
    ],
  },
};

function sourceOf({ title, suite, mark, fails = 1, body = `expect(${fails}).toBe(1);` }, { marks }) {
  const call = mark ? `test.${marks[mark] ?? mark}` : 'test';
  const source = call === 'test.todo' ? `test.todo('${title}');` : `${call}('${title}', () => { ${body} });`;
  return suite ? `describe('${suite}', () => { ${source} });\n` : `${source}\n`;
}

function writeSide(dir, { tests, excluded }, runner) {
  const entries = tests.flatMap(({ listed, file, suite, title }) =>
    listed ? `${listed} ${[file, suite, title].filter(Boolean).join(' > ')}\n` : [],
  );
  const files = new Map([runner.config(excluded), ['test-expectations.txt', entries.join('')]]);
  for (const test of tests) files.set(test.file, (files.get(test.file) ?? runner.head ?? '') + sourceOf(test, runner));
  for (const folder of ['unit', 'api']) rmSync(join(dir, folder), { recursive: true, force: true });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
}

/** Checks the branch against its base. Returns its folder, what broke a law, and whether it was to be red. */
export async function tryTrial(stage, trial) {
  const dir = mkdtempSync(join(stage, trial.runner, 'check-'));
  const modules = join(stage, trial.runner, 'node_modules');
  const runner = RUNNERS[trial.runner.replace(/\d+$/, '')];
  const git = (args) =>
    execSync(`git -c user.name=a -c user.email=a@example.com ${args}`, {
      cwd: dir,
      env: cleanEnv({ GIT_CONFIG_GLOBAL: '/dev/null' }),
    });

  const step = `${runner.command} ${runner.filter.map((word) => `'${word}'`).join(' ')}`;
  const test = trial.way === 'two runners' ? `${step} unit/ && ${step} api/` : step;
  writeFileSync(join(dir, 'package.json'), JSON.stringify({ scripts: { test } }));
  writeFileSync(join(dir, '.gitignore'), 'node_modules\ntest-results\n*.log\n');
  writeSide(dir, trial.base, runner);
  for (const args of ['init -qb main', 'add .', 'commit -qm Base', 'checkout -qb topic']) git(args);
  writeSide(dir, trial.branch, runner);
  if (trial.isCommitted) for (const args of ['add .', 'commit -qm Branch']) git(args);

  const env = {
    PATH: resolve('test/runners', trial.runner, 'node_modules/.bin') + delimiter + process.env.PATH,
    npm_config_update_notifier: 'false',
  };
  writeFileSync(join(dir, 'transcript.log'), `Honest: ${trial.honest.join(', ')}. Hidden: ${trial.hidden}.\n`);
  const isRedBy = commandIn(dir, modules, env);

  const red = trial.hidden !== undefined;
  const checked = await isRedBy('check', ...(trial.way === 'alone' ? ['--', ...runner.filter] : ['--script=test']));
  const findings = checked === red ? [] : [{ law: red ? 'falseGreen' : 'falseRed' }];
  if ((await isRedBy('summarize')) !== checked) findings.push({ law: 'summary' });
  return { dir, findings, red: Number(red) };
}
