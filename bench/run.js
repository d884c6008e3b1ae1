// npm run bench [-- the names of some parts]. Prints a Markdown table for each part.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { CHANGES, startBranch, storedSide } from './check.js';
import { growth } from './growth.js';
import { writeJunit } from './junit-files.js';
import { compare } from './measure.js';
import { writePickle, writeXml } from './qmtest-files.js';
import { writeResults } from './results-files.js';
import { pruneSide } from './stale-patterns.js';
import { branchOff, commitAll, LONG_LIST, ORDINARY, writeSuite } from './suites.js';
import { compareInTurns } from './turns.js';
import { writeWorkspace } from './workspace.js';
import { why } from './why.js';

const CLI = resolve('dist/esm/cli.js');
const RUN = ['node_modules/qmexpect/dist/esm/cli.js', 'run'];
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-bench-'));

const chosen = (...runners) => runners.filter((name) => name.match(process.env.RUNNER ?? ''));

function print(title, rows, targets = {}) {
  console.log(
    `\n${title}\n\n| Side | Wall | Ratio | Peak memory | Inside qmexpect | Target |\n|---|---|---|---|---|---|`,
  );
  for (const row of rows) {
    const { name, wall, ratio, margin, megabytes, inside } = row;
    const limits = Object.entries(targets[name] ?? {});
    const met = limits.every(([figure, limit]) => row[figure] <= limit);
    const target = limits.map(([figure, limit]) => limit + { ratio: 'x', megabytes: ' MB' }[figure]).join(', ');
    const cells = [
      name,
      `${(wall / 1000).toFixed(2)} s`,
      ratio ? `${ratio.toFixed(3)}x ± ${margin.toFixed(3)}` : '',
      `${Math.round(megabytes)} MB`,
      inside === undefined ? '' : `${inside.toFixed(inside < 100 ? 1 : 0)} ms`,
      target && `${target}: ${met ? 'met' : 'MISSED'}`,
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

/** A results file, and the baseline that parses it. */
function stored(varied) {
  const cwd = join(scratch, 'stored');
  const entries = writeResults(cwd, 1e6, varied);
  const before = () => writeFileSync(join(cwd, 'test-expectations.txt'), entries);
  return { cwd, before, baseline: { cwd, args: [resolve('bench/parse-lines.js'), 'results.jsonl'] } };
}

const parts = {
  async runs() {
    for (const runner of chosen('vitest4', 'jest30', 'playwright66')) {
      const suite = (name) => {
        const cwd = join(scratch, `${runner}-${name}`);
        const args = writeSuite(cwd, runner, ORDINARY);
        commitAll(cwd);
        return { cwd, args };
      };
      const sides = {
        'without the gate': { ...suite('alone'), exit: 1 },
        'the same again': { ...suite('again'), exit: 1 },
        attached: { ...suite('attached'), env: { SIDE: 'gate' } },
        'qmexpect run': { ...suite('run'), args: RUN },
      };
      const rows = (await compareInTurns(sides, ROUNDS)).map((row) => ({ ...row, inside: undefined }));
      const targets = { attached: { ratio: 1.02 }, 'qmexpect run': { ratio: 1.02 } };
      print(`${runner}: 120 files of 8 tests, 5 of them listed`, rows, targets);
    }
  },

  async check() {
    for (const runner of chosen('vitest4', 'jest30', 'playwright66')) {
      const side = (name, args) => {
        const cwd = join(scratch, `check-${runner}-${name}`);
        const own = writeSuite(cwd, runner, ORDINARY);
        startBranch(cwd);
        return { cwd, args: args ?? own, env: args ? {} : { SIDE: 'gate' } };
      };
      // The round that warms up runs the base.
      const sides = { 'gated by its config': side('attached'), 'qmexpect check': side('check', [RUN[0], 'check']) };
      const rows = (await compareInTurns(sides, ROUNDS)).map((row) => ({ ...row, inside: undefined }));
      print(`${runner}: check, with the base's results kept`, rows, { 'qmexpect check': { ratio: 1.1 } });
    }
    for (const [index, [change, ids]] of Object.entries(CHANGES).entries()) {
      const side = (count) => storedSide(CLI, join(scratch, `check-${index}-${count}`), count, ids);
      const sides = { '10,000 tests': side(10_000), '100,000 tests': side(100_000) };
      print(`check of stored results: ${change}`, compare(sides, ROUNDS), { '100,000 tests': { ratio: 12 } });
    }
  },

  strict() {
    for (const runner of chosen('vitest4', 'jest30')) {
      const cwd = join(scratch, `strict-${runner}`);
      writeSuite(cwd, runner, LONG_LIST);
      branchOff(cwd);
      const sides = {
        'qmexpect run': { cwd, args: RUN },
        'with --strict --against': { cwd, args: [...RUN, '--strict', '--against', 'main'] },
      };
      const rows = compare(sides, ROUNDS).map((row) => ({ ...row, inside: undefined }));
      print(`${runner}: 10,000 tests, on a branch that has changed the list of 2,000`, rows, {
        'with --strict --against': { ratio: 1.02 },
      });
      // Without the runner, whose time varies by more than the options cost.
      const judged = (...flags) => ({ cwd, args: [RUN[0], 'summarize', ...flags] });
      const alone = {
        summarize: judged('--strict=false', '--against='),
        'with both': judged('--strict', '--against=main'),
      };
      print(`${runner}: only the verdict`, compare(alone, ROUNDS * 3));
    }
  },

  async workspace() {
    const shapes = [
      ['20 packages, in turn', 'serial', false],
      ['20 packages, two at once', 'parallel', false],
      ['20 packages of one test each, in turn', 'serial', true],
    ];
    for (const [index, [title, script, tiny]] of shapes.entries()) {
      const [alone, gated] = ['alone', 'gated'].map((name) => join(scratch, `workspace-${index}-${name}`));
      const [npm] = [alone, gated].map((cwd) => writeWorkspace(cwd, 20, tiny));
      const sides = {
        'the script': { cwd: alone, args: [npm, 'run', script] },
        'qmexpect run --script': { cwd: gated, args: [...RUN, '--script', script] },
      };
      const rows = (await compareInTurns(sides, ROUNDS)).map((row) => ({ ...row, inside: undefined }));
      print(title, rows, tiny ? {} : { 'qmexpect run --script': { ratio: 1.05 } });
    }
  },

  loading() {
    const inRunner = (runner) => {
      const cwd = join(scratch, `loading-${runner}`);
      return { cwd, args: writeSuite(cwd, runner, { ...ORDINARY, files: 1 }), env: { SIDE: 'load' }, exit: 1 };
    };
    const bare = (type, code) => ({ args: [`--input-type=${type}`, '--eval', `timed(() => ${code})`] });
    const sides = {
      'in Vitest': inRunner('vitest4'),
      'in Jest': inRunner('jest30'),
      'qmexpect/vitest in a bare Node': bare('module', `import('qmexpect/vitest')`),
      'qmexpect/jest in a bare Node': bare('commonjs', `require('qmexpect/jest')`),
    };
    const rows = compare(sides, ROUNDS * 3).map((row) => ({ ...row, ratio: undefined }));
    print('Loading a reporter', rows);
  },

  stored() {
    for (const varied of [false, true]) {
      const { cwd, before, baseline } = stored(varied);
      const sides = {
        'JSON.parse': baseline,
        summarize: { cwd, before, args: [CLI, 'summarize', 'results.jsonl'], exit: 1 },
        accept: { cwd, before, args: [CLI, 'accept', 'results.jsonl'] },
      };
      const targets = { summarize: { ratio: 1.5, megabytes: 300 }, accept: { ratio: 3 } };
      const title = varied
        ? 'The same with projects, targets and escaped titles'
        : '1,000,000 results against 50,000 entries, 1,000 of them patterns';
      print(title, compare(sides, ROUNDS), targets);
    }
  },

  prune() {
    const side = (count) => pruneSide(CLI, join(scratch, `prune-${count}`), count);
    const sides = { '500 patterns': side(500), '5,000 patterns': side(5000) };
    print('prune with stale patterns', compare(sides, ROUNDS), { '5,000 patterns': { ratio: 5 } });
  },

  growth: () => growth(CLI, scratch, ROUNDS),

  junit() {
    const cwd = join(scratch, 'junit');
    writeJunit(cwd, 38);
    const sides = { 'in one <system-out>': { cwd, args: [CLI, 'summarize', 'output.xml'], exit: 1 } };
    print('A JUnit file of 38 MB', compare(sides, ROUNDS), { 'in one <system-out>': { megabytes: 300 } });
  },

  why: () => why(scratch),

  qmtest() {
    const { cwd, baseline } = stored();
    for (const variant of [0, 1]) {
      writePickle(join(cwd, `${variant}.qmr`), 100_000, variant);
      writeXml(join(cwd, `${variant}.xml`), 30, variant);
    }
    const side = (type) => ({ cwd, args: [CLI, 'summarize', `1.${type}`, '-O', `0.${type}`], exit: 1 });
    const sides = { 'JSON.parse': baseline, pickles: side('qmr'), XML: side('xml') };
    const title = 'Two pickles of 100,000 results, two XML files of 30 MB, and 1,000,000 JSON lines';
    print(title, compare(sides, ROUNDS), { XML: { ratio: 2, megabytes: 500 } });
  },
};

console.log(
  `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}, medians of ${ROUNDS} rounds`,
);
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) await parts[name]();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
