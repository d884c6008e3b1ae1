// How the commands grow with their input, on shapes that have made one of them slow.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compare } from './measure.js';
import { commitAll } from './suites.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const hex = (number, digits) =>
  (Math.imul(number + 1, 0x9e3779b1) >>> 0).toString(16).padStart(digits, '0').slice(-digits);
const uuid = (number) =>
  `${hex(number, 8)}-${hex(number + 1, 4)}-4${hex(number + 2, 3)}-8${hex(number + 3, 3)}-${hex(number, 12)}`;
const signed = (number) => `t${hex(number, 6)}`;

function run(results, { header, end } = {}) {
  const loaded = [...new Set(results.map(([id]) => id.split(' > ')[0]))];
  const lines = results.map(([id, outcome, signature]) => ({
    kind: id.endsWith('<beforeAll>') ? 'resource_setup' : 'test',
    id,
    outcome,
    annotations:
      outcome === 'PASS' ? {} : { 'qmtest.cause': `It broke in ${signature}.`, 'qmexpect.signature': signature },
  }));
  return [
    { qmexpect: 1, annotations: { 'qmexpect.node': '20' }, ...header },
    ...lines,
    { end: { complete: true, problems: [], loaded, ...end } },
  ]
    .map((record) => `${JSON.stringify(record)}\n`)
    .join('');
}

const onDisk = (paths) => Object.fromEntries(paths.map((path) => [path, '']));

const movedFolder = (from, to) => (count) => ({
  list: times(count, (n) => `FAIL(sig=${signed(n)}) ${from(n)} > works`),
  files: {
    ...onDisk(times(count, to)),
    'results/1.jsonl': run(times(count, (n) => [`${to(n)} > works`, 'FAIL', signed(n)])),
  },
});

const USUAL_COMMANDS = ['summarize results', 'accept results', 'prune results'];

/** By name: the smaller size, what makes a project of some size, and the commands if they are not the usual ones. */
const SHAPES = {
  'an ordinary suite, a tenth of it listed': [
    20_000,
    (count) => {
      const id = (n) => `test/f${n >> 5}.test.js > suite ${n >> 3} > case ${n}`;
      return {
        list: times(count / 10, (n) => `FAIL(sig=${signed(n * 10)}) ${id(n * 10)}`),
        files: { 'results/1.jsonl': run(times(count, (n) => [id(n), n % 20 > 1 ? 'PASS' : 'FAIL', signed(n)])) },
      };
    },
  ],
  'two branches that each fix a third of the list, and explain or add others': [
    5000,
    (count) => {
      const line = (n) => `FAIL(sig=${signed(n)}) test/f${n >> 5}.test.js > suite ${n >> 3} > case ${n}`;
      const side = (own) =>
        times(count, (n) =>
          n % 3 === own
            ? []
            : `${line(n)}${n % 5 === own ? ` # side ${own}` : ''}${n % 50 === 2 ? `\n${line(n)} new ${own}` : ''}`,
        ).flat();
      return { list: side(0), files: { base: times(count, line).join('\n'), theirs: side(1).join('\n') } };
    },
    ['resolve base test-expectations.txt theirs'],
  ],
  'a moved folder of files named index.test.js': [
    200,
    movedFolder(
      (n) => `old/m${n}/index.test.js`,
      (n) => `new/m${n}/index.test.js`,
    ),
  ],
  'the same, with each folder renamed': [
    200,
    movedFolder(
      (n) => `old/m${n}/index.test.js`,
      (n) => `new/k${n}/index.test.js`,
    ),
  ],
  'a deleted half of a flat folder': [
    1000,
    (count) => ({
      list: times(count, (n) => `FAIL test/f${n}.test.js > works`),
      files: {
        ...onDisk(times(count / 2, (n) => `test/f${n}.test.js`)),
        'results/1.jsonl': run(times(count / 2, (n) => [`test/f${n}.test.js > works`, 'FAIL', signed(n)])),
      },
    }),
  ],
  'titles that start alike and hold a UUID': [
    2000,
    (count) => ({
      list: [],
      files: {
        'a.test.js': '',
        'results/1.jsonl': run(
          times(count, (n) => [`a.test.js > creates order ${uuid(n)} for shop ${n}`, 'FAIL', signed(n)]),
        ),
      },
    }),
  ],
  'the same, listed by patterns, and half of them fixed': [
    2000,
    (count) => ({
      list: times(count, (n) => `FAIL(sig=${signed(n)}) a.test.js > creates order *-*-*-*-* for shop ${n}.`),
      files: {
        'a.test.js': '',
        'results/1.jsonl': run(
          times(count, (n) => [
            `a.test.js > creates order ${uuid(n)} for shop ${n}.`,
            n % 2 ? 'FAIL' : 'PASS',
            signed(n),
          ]),
        ),
      },
    }),
  ],
  'the same, listed one by one, and half of them fixed': [
    2000,
    (count) => {
      const id = (n) => `a.test.js > orders > creates the order ${uuid(n)} ${n}`;
      return {
        list: times(count / 2, (n) => `FAIL(sig=${signed(n)}) ${id(n)}`),
        files: {
          'a.test.js': '',
          'results/1.jsonl': run(times(count, (n) => [id(n), n % 2 ? 'FAIL' : 'PASS', signed(n)])),
        },
      };
    },
  ],
  'projects that share a file of 250 tests': [
    20,
    (count) => {
      const results = times(count, (p) =>
        times(250, (n) => [`[p${p}] a.test.js > case ${n}`, (n + p) % 5 ? 'PASS' : 'FAIL', signed(n)]),
      );
      return { list: [], files: { 'a.test.js': '', 'results/1.jsonl': run(results.flat()) } };
    },
  ],
  'reworded titles in one file': [
    2000,
    (count) => {
      const titled = (title) => run(times(count, (n) => [`a.test.js > ${title(n % 45, Math.floor(n / 45))}`, 'PASS']));
      return {
        list: [],
        files: {
          'a.test.js': '',
          'base.jsonl': titled((a, b) => `adds ${a} apples to ${b} pears`),
          'results/1.jsonl': titled((a, b) => `adds ${a} red apples to ${b} ripe pears`),
        },
      };
    },
    ['summarize results --strict --baseline base.jsonl'],
  ],
  'entries of one file, half of them pruned': [
    2000,
    (count) => {
      const list = times(count, (n) => `FAIL(sig=${signed(n)}) a.test.js > case ${n}`);
      return {
        committed: list,
        list: list.slice(count / 2),
        files: { 'a.test.js': times(count, (n) => `test('case ${n}', () => {});\n`).join('') },
      };
    },
    ['lint --against HEAD'],
  ],
  'JUnit files': [
    300,
    (count) => ({
      list: times(
        count * 5,
        (n) => `FAIL com.shop.T${n % count} > case${n < count * 4 ? Math.floor(n / count) : 'Gone'}`,
      ),
      files: Object.fromEntries(
        times(count, (n) => {
          const cases = times(
            8,
            (k) =>
              `<testcase classname="com.shop.T${n}" name="case${k}">${k % 2 ? '<failure message="no"/>' : ''}</testcase>`,
          );
          return [`results/TEST-T${n}.xml`, `<testsuite name="com.shop.T${n}">${cases.join('')}</testsuite>`];
        }),
      ),
    }),
  ],
  'shards, each with a job number': [
    50,
    (count) => ({
      list: times(count * 20, (n) => `FAIL f${n % count}.test.js > case ${n}`),
      files: Object.fromEntries(
        times(count, (n) => {
          const header = { annotations: { 'qmexpect.node': '20', job: `${n}` }, shard: { index: n + 1, count } };
          return [
            `results/${n}.jsonl`,
            run(
              times(10, (k) => [`f${n}.test.js > case ${k * count + n}`, k % 2 ? 'FAIL' : 'PASS', signed(k)]),
              { header },
            ),
          ];
        }),
      ),
    }),
  ],
  'listed hooks and skipped suites in one file': [
    1000,
    (count) => ({
      list: times(count, (n) => `ERROR a.test.js > suite ${n} > <beforeAll>\nFAIL a.test.js > gone ${n} > case`),
      files: {
        'results/1.jsonl': run(
          times(count, (n) => [`a.test.js > suite ${n} > case`, 'PASS']),
          { end: { skipped: times(count, (n) => `a.test.js > skipped ${n}`) } },
        ),
      },
    }),
  ],
  'renamed tests': [
    1000,
    (count) => ({
      list: times(count, (n) => `FAIL(sig=${signed(n)}) a.test.js > old > case ${n}  # reason ${n}`),
      files: { 'results/1.jsonl': run(times(count, (n) => [`a.test.js > new > case ${n}`, 'FAIL', signed(n)])) },
    }),
  ],
  'packages, each with its own list': [
    100,
    (count) => ({
      list: [],
      files: Object.fromEntries(
        times(count, (n) => [
          [`p${n}/test-expectations.txt`, times(10, (k) => `FAIL a.test.js > case ${k}\n`).join('')],
          [
            `results/${n}.jsonl`,
            run(times(10, (k) => [`p${n}/a.test.js > case ${k}`, k % 2 ? 'FAIL' : 'PASS', signed(k)])),
          ],
        ]).flat(),
      ),
    }),
  ],
};

function sideOf(cli, cwd, { list, committed, files }, command) {
  const write = (entries) => {
    for (const [name, text] of entries) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
  };
  const all = Object.entries({
    ...files,
    'package.json': '{}',
    'test-expectations.txt': list.map((line) => `${line}\n`).join(''),
  });
  write(all);
  if (committed) {
    write([['test-expectations.txt', committed.join('\n')]]);
    commitAll(cwd);
  }
  const before = () => write(all.filter(([name]) => name.endsWith('.txt')));
  return { cwd, before, args: [cli, ...command.split(' ')], exit: command === 'summarize results' ? [0, 1] : 0 };
}

export function growth(cli, scratch, rounds) {
  console.log('\nTen times the input, against a target of 12x\n\n| Shape | Sizes | Commands |\n|---|---|---|');
  for (const [index, [name, [size, make, commands = USUAL_COMMANDS]]] of Object.entries(SHAPES).entries()) {
    if (!name.includes(process.env.SHAPE ?? '')) continue;
    const cells = commands.map((command) => {
      const [small, large] = [size, size * 10].map((count) =>
        sideOf(cli, join(scratch, `growth-${index}-${String(count)}`), make(count), command),
      );
      const [, { wall, ratio }] = compare({ small, large }, rounds);
      return `${command.split(' ')[0]} ${ratio.toFixed(1)}x, ${(wall / 1000).toFixed(1)} s${ratio > 12 ? ': MISSED' : ''}`;
    });
    console.log(`| ${name} | ${[size, size * 10].join(' and ')} | ${cells.join('; ')} |`);
  }
}
