// npm run bench [-- runs|loading|stored|qmtest …]. Prints a Markdown table for each part.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { compare } from './measure.js';
import { writePickle, writeXml } from './qmtest-files.js';
import { writeResults } from './results-files.js';
import { writeSuite } from './suites.js';

const CLI = resolve('dist/esm/cli.js');
const SCALES = [1, 0.1];
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-bench-'));
const number = (count) => count.toLocaleString('en');

function print(title, rows, targets = {}) {
  console.log(
    `\n${title}\n\n| Side | Wall | Ratio (range) | Peak memory | Inside qmexpect | Target |\n|---|---|---|---|---|---|`,
  );
  for (const row of rows) {
    const { name, wall, ratio, range, megabytes, inside } = row;
    const limits = Object.entries(targets[name] ?? {});
    const met = limits.every(([figure, limit]) => row[figure] <= limit);
    const target = limits
      .map(([figure, limit]) => limit + { ratio: 'x', megabytes: ' MB', inside: ' ms' }[figure])
      .join(', ');
    const cells = [
      name,
      `${(wall / 1000).toFixed(2)} s`,
      ratio ? `${ratio.toFixed(2)}x (${range.map((end) => end.toFixed(2)).join(' to ')})` : '',
      `${Math.round(megabytes)} MB`,
      inside === undefined ? '' : `${inside.toFixed(inside < 100 ? 1 : 0)} ms`,
      target && `${target}: ${met ? 'met' : 'MISSED'}`,
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

/** The results file of that scale, and the baseline that parses it. */
function stored(scale) {
  const cwd = join(scratch, `stored-${scale}`);
  const entries = writeResults(cwd, 1e6 * scale);
  const before = () => writeFileSync(join(cwd, 'test-expectations.txt'), entries);
  return { cwd, before, baseline: { cwd, args: [resolve('bench/parse-lines.js'), 'results.jsonl'] } };
}

const parts = {
  runs() {
    for (const runner of ['vitest4', 'jest30']) {
      for (const scale of SCALES) {
        const cwd = join(scratch, `${runner}-${scale}`);
        const args = writeSuite(cwd, runner, 10_000 * scale);
        const side = (SIDE) => ({ cwd, args, env: { SIDE }, exit: SIDE === 'gate' ? 0 : 1 });
        const sides = {
          'a reporter that does nothing': side('nothing'),
          'gate and default': side('gate'),
          default: side('default'),
          JUnit: side('junit'),
        };
        print(
          `${runner}: ${number(10_000 * scale)} tests, a fifth of them known failures`,
          compare(sides, ROUNDS),
          scale === 1 ? { 'gate and default': { ratio: 1.02 } } : {},
        );
      }
    }
  },

  loading() {
    const inRunner = (runner) => {
      const cwd = join(scratch, `loading-${runner}`);
      return { cwd, args: writeSuite(cwd, runner, 1000), env: { SIDE: 'load' }, exit: 1 };
    };
    const bare = (type, code) => ({ args: [`--input-type=${type}`, '--eval', `timed(() => ${code})`] });
    const sides = {
      'in Vitest': inRunner('vitest4'),
      'in Jest': inRunner('jest30'),
      'qmexpect/vitest in a bare Node': bare('module', `import('qmexpect/vitest')`),
      'qmexpect/jest in a bare Node': bare('commonjs', `require('qmexpect/jest')`),
    };
    const rows = compare(sides, ROUNDS * 3).map((row) => ({ ...row, ratio: undefined }));
    print('Loading a reporter', rows, { 'in Vitest': { inside: 20 }, 'in Jest': { inside: 20 } });
  },

  stored() {
    for (const scale of SCALES) {
      const { cwd, before, baseline } = stored(scale);
      const sides = {
        'JSON.parse': baseline,
        summarize: { cwd, before, args: [CLI, 'summarize', 'results.jsonl'], exit: 1 },
        accept: { cwd, before, args: [CLI, 'accept', 'results.jsonl'] },
      };
      const targets = scale === 1 ? { summarize: { ratio: 1.5, megabytes: 300 }, accept: { ratio: 3 } } : {};
      print(
        `${number(1e6 * scale)} results against ${number(5e4 * scale)} entries, ${number(1000 * scale)} of them patterns`,
        compare(sides, ROUNDS),
        targets,
      );
    }
  },

  qmtest() {
    for (const scale of SCALES) {
      const { cwd, baseline } = stored(scale);
      for (const variant of [0, 1]) {
        writePickle(join(cwd, `${variant}.qmr`), 100_000 * scale, variant);
        writeXml(join(cwd, `${variant}.xml`), 30 * scale, variant);
      }
      const side = (type) => ({ cwd, args: [CLI, 'summarize', `1.${type}`, '-O', `0.${type}`], exit: 1 });
      const sides = { 'JSON.parse': baseline, pickles: side('qmr'), XML: side('xml') };
      const targets = scale === 1 ? { pickles: { ratio: 0.35 }, XML: { ratio: 2, megabytes: 500 } } : {};
      print(
        `Two pickles of ${number(1e5 * scale)} results, two XML files of ${30 * scale} MB, and ${number(1e6 * scale)} JSON lines`,
        compare(sides, ROUNDS),
        targets,
      );
    }
  },
};

console.log(
  `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}, medians of ${ROUNDS} rounds`,
);
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) parts[name]();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
