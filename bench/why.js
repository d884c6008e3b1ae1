// The part `why` of the benchmark. It counts runs and wrong answers, so it needs no quiet machine.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { writeEmptySuite } from './suites.js';
import { compareSearches } from './why-simulation.js';

const CLI = resolve('dist/esm/cli.js');
const HISTORIES = 1000;
const RATES = [0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5];

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const against = (target, met) => `${target}: ${met ? 'met' : 'MISSED'}`;

function table(title, ...heads) {
  console.log(`\n${title}\n`);
  row(...heads);
  row(...heads.map(() => '---'));
}

export async function simulatedHistories(scratch) {
  const file = join(scratch, 'investigate.mjs');
  await build({ input: 'src/why/search/investigate.ts', output: { file }, logLevel: 'warn' });
  const { investigate } = await import(pathToFileURL(file).href);
  const share = (count) => `${((100 * count) / HISTORIES).toFixed(2)}%`;
  for (const broken of [true, false]) {
    table(
      `${HISTORIES} histories of 1,000 commits for each rate, where ${broken ? 'one' : 'no'} commit breaks a flaky test`,
      'Flake rate',
      'why: right',
      'why: wrong',
      'why: runs',
      'Bisection: wrong',
      'Bisection: runs',
      'Target',
    );
    for (const rate of broken ? RATES : RATES.slice(1)) {
      const { why, bisection } = await compareSearches(investigate, { count: 1000, rate, broken, rounds: HISTORIES });
      const [own, plain] = [why, bisection].map(({ wrong, runs }) => [share(wrong), (runs / HISTORIES).toFixed(1)]);
      const target = against('under 1%', why.wrong < HISTORIES / 100);
      row(`${rate * 100}%`, broken ? share(why.right) : '', ...own, ...plain, target);
    }
  }
}

/** Starts a repository in the folder. */
export function repositoryIn(cwd) {
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...words], { cwd })
      .toString()
      .trim();
  const write = (files) => Object.entries(files).forEach(([name, text]) => writeFileSync(join(cwd, name), text));
  const node = (...words) =>
    spawnSync(process.execPath, words, {
      cwd,
      env: { ...process.env, SIDE: '' },
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
  git('init', '-q');
  write({ '.gitignore': 'node_modules\n.cache\n' });
  return {
    write,
    cli: (...words) => node(CLI, ...words),
    commit(subject, files) {
      write(files);
      git('add', '-A');
      git('commit', '-q', '--no-gpg-sign', '-m', subject);
      return git('rev-parse', 'HEAD');
    },
  };
}

function emptyProject(cwd, runner) {
  writeEmptySuite(cwd, runner);
  return repositoryIn(cwd);
}

export function realRuns(scratch) {
  table('Starts of a real runner', 'Runner', 'Case', 'Runs', 'Target');
  for (const runner of ['vitest4', 'jest30']) {
    const measure = (name, project, isRight, limit) => {
      project.cli('run');
      const { diagnoses, runs } = JSON.parse(project.cli('why', '--json').stdout);
      // A search that did not find its answer must not be counted as if it had.
      if (diagnoses.length === 0 || !diagnoses.every(isRight)) throw new Error(`${name}: ${JSON.stringify(diagnoses)}`);
      row(runner, name, runs, limit ? against(limit, runs <= limit) : '');
    };
    for (const count of [1, 50]) {
      const project = emptyProject(join(scratch, `why-${runner}-${count}`), runner);
      const tests = Array.from(
        { length: 60 },
        (_, n) => `test('${n}', () => expect(${n} < ${count} && broken).toBe(false));`,
      );
      project.write({ 'a.test.js': `const broken = require('./step.json') >= 63;\n${tests.join('\n')}` });
      const commits = Array.from({ length: 101 }, (_, n) => project.commit(`Step ${n}`, { 'step.json': `${n}` }));
      measure(`100 commits, ${count} regressed`, project, ({ commit }) => commit === commits[63], count === 1 && 20);
    }
    const project = emptyProject(join(scratch, `why-${runner}-order`), runner);
    const bodies = { 371: 'dirty = true', 999: 'expect(dirty).toBe(false)' };
    const tests = Array.from({ length: 1000 }, (_, n) => `test('${n}', () => { ${bodies[n] ?? ''} });`);
    project.write({ 'a.test.js': `let dirty = false;\n${tests.join('\n')}` });
    measure('one polluter among 1,000 tests', project, ({ polluter }) => polluter === 'a.test.js > 371', 25);
  }
}

export async function why(scratch) {
  await simulatedHistories(scratch);
  realRuns(scratch);
}
