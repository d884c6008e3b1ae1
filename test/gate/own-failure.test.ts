import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS, JESTS, oneWorker, project, VITESTS } from '../support/project.js';
import { snapshotFile } from './scenarios.js';

const OWN = 'expect(1).toBe(2);';
const NEW = 'expect(3).toBe(4);';
const pause = 'await new Promise((resolve) => setTimeout(resolve, 20));';
const listed = (names, outcome = 'FAIL') => names.map((name) => `${outcome} ${name}.test.js > t\n`).join('');
const filesOf = (cases) => Object.fromEntries(Object.entries(cases).map(([name, text]) => [`${name}.test.js`, text]));

/** The files that the runner itself is left to count as failed, by its JSON report. */
async function failedFiles(suite) {
  const report = suite.isVitest ? '--reporter=json' : '--json';
  const run = await suite.run([report, '--outputFile=report.json']);
  const { testResults } = JSON.parse(suite.read('report.json'));
  const failed = testResults.filter(({ status }) => status === 'failed');
  return { ...run, failed: failed.map(({ name }) => /([\w-]+)\.test\.js$/.exec(name)[1]).sort() };
}

describeOn(VITESTS)('%s', (runner) => {
  const since4 = runner !== 'vitest3';
  const withFixture = (fixture, options = '') =>
    `const own = test.extend({ f: ${options ? `[${fixture}, ${options}]` : fixture} });\nown('t', ({ f }) => { ${OWN} });`;
  const hooked = (hook) => `${hook}\ntest('t', () => { ${OWN} });`;

  test('an entry excuses nothing that fails around its test, and no parent is repaired for it', async () => {
    const around = {
      'fixture-setup': withFixture(`async ({}, use) => { ${pause} ${NEW} await use(1); }`),
      'fixture-soft': withFixture(`async ({}, use) => { expect.soft(3).toBe(4); await use(1); }`),
      'fixture-teardown': withFixture(`async ({}, use) => { await use(1); ${NEW} }`),
      'fixture-auto': withFixture(`async ({}, use) => { ${NEW} }`, '{ auto: true }'),
      'fixture-of-file': withFixture(`async ({}, use) => { ${NEW} }`, `{ scope: 'file' }`),
      'fixture-derived': `const own = test.extend({ e: 1 }).extend({ f: async ({ e }, use) => { expect(e).toBe(4); } });
        own('t', ({ f }) => { ${OWN} });`,
      finished: `test('t', ({ onTestFinished }) => { onTestFinished(() => { ${NEW} }); ${OWN} });`,
      'finished-silently': `test('t', ({ onTestFinished }) => { onTestFinished(() => { throw []; }); ${OWN} });`,
      failed: `test('t', ({ onTestFailed }) => { onTestFailed(() => { ${NEW} }); ${OWN} });`,
      cleanup: hooked(`beforeEach(() => () => { ${NEW} });`),
      'soft-before': hooked(`beforeEach(() => { expect.soft(3).toBe(4); });`),
      'soft-after': hooked(`afterEach(() => { expect.soft(3).toBe(4); });`),
      ...(since4 && {
        'around-setup': hooked(`aroundEach(async (run) => { ${NEW} await run(); });`),
        'around-teardown': hooked(`aroundEach(async (run) => { await run(); ${NEW} });`),
        'fixture-by-name': `test.extend('f', async ({}) => { ${NEW} })('t', ({ f }) => { ${OWN} });`,
      }),
    };
    const parents = {
      'silent-after-all': hooked('afterAll(() => Promise.any([]));'),
      'silent-cleanup': hooked('beforeAll(() => () => { throw []; });'),
      'after-listed': hooked(`beforeAll(() => { throw new Error('listed'); });\nafterAll(() => Promise.any([]));`),
      late: `test('t', () => { ${OWN} });
        let fire;
        test('early', ({ expect }) => { fire = () => expect.soft(3).toBe(4); });
        const isReported = () => require('node:fs').readFileSync('.qmexpect/results.jsonl', 'utf8').includes('late.test.js > early');
        // Vitest's throttle can hold an update back until the next one, and an annotation sends it.
        test('last', async ({ annotate }) => { await annotate('sent'); while (!isReported()) { ${pause} } fire(); }, 60_000);`,
      ...(since4 && { 'around-all': hooked('aroundAll(async (run) => { await run(); await Promise.any([]); });') }),
    };
    const own = {
      plain: hooked('beforeEach(() => () => {}); afterEach(() => {});'),
      fixture: withFixture(`async ({}, use) => { ${pause} await use(1); }`),
      soft: `test('t', () => { expect.soft(1).toBe(2); ${OWN} });`,
      repeated: `test('t', { repeats: 1 }, () => { ${OWN} });`,
      retried: `let tries = 0; afterEach(() => { if (tries++ === 0) ${NEW} });\ntest('t', { retry: 1 }, () => { ${OWN} });`,
      concurrent: `const own = test.extend({ f: async ({}, use) => { ${pause} ${pause} await use(1); } });
        own.concurrent('slow', ({ f }) => {});
        own.concurrent('t', async () => { ${pause} ${OWN} });`,
      ...(since4 && { 'by-name': `test.extend('f', async ({}) => 1)('t', ({ f }) => { ${OWN} });` }),
    };
    const all = { ...around, ...parents, ...own };
    const list = `${listed(Object.keys(all))}ERROR after-listed.test.js > <beforeAll>\n`;
    const suite = project(runner, { ...filesOf(all), [EXPECTATIONS]: list }, { config: oneWorker(runner) });
    const { failed, output } = await failedFiles(suite);
    expect(failed, output).toEqual(Object.keys({ ...around, ...parents }).sort());

    const outcomes = suite.outcomes();
    for (const name of Object.keys(around)) expect(outcomes[`${name}.test.js > t`], name).toBe('ERROR');
    for (const name of ['silent-cleanup', 'after-listed'])
      expect(outcomes[`${name}.test.js > <afterAll>`], name).toBe('ERROR');
    expect(suite.results()['fixture-setup.test.js > t'].annotations['qmtest.cause']).toBe(
      'A fixture failed: Expected 3 to be 4.',
    );
    expect(output).toContain('late.test.js > early failed after it had ended');

    suite.write({ 'late.test.js': null });
    await failedFiles(suite);
    expect((await suite.cli(['accept'])).code).toBe(0);
    const again = await failedFiles(suite);
    expect(again.code, again.output).toBe(0);
    expect(again.failed, again.output).toEqual([]);
  });

  test('a type test can be excused, apart from its twin that runs, and an error in the source cannot', async () => {
    const twin = `import { expect, expectTypeOf, test } from 'vitest';
test('t', () => { expectTypeOf(1).toEqualTypeOf<string>(); expect(1).toBe(2); });\n`;
    const compilerOptions = { strict: true, skipLibCheck: true, types: [], lib: ['es5'], moduleResolution: 'bundler' };
    const suite = project(
      runner,
      {
        'a.test.ts': twin,
        'b.test-d.ts': twin,
        // Vitest's own types take seconds to check.
        'vitest.d.ts': `export const test: any, expect: any;
          export function expectTypeOf<T>(value: T): { toEqualTypeOf<U extends T>(): void };`,
        'tsconfig.json': JSON.stringify({
          compilerOptions: { ...compilerOptions, module: 'esnext', paths: { vitest: ['./vitest.d.ts'] } },
        }),
        [EXPECTATIONS]: 'FAIL|ERROR a.test.ts > t\nERROR b.test-d.ts > t\n',
      },
      { config: { ...oneWorker(runner), typecheck: { enabled: true, include: ['*.test.ts', '*.test-d.ts'] } } },
    );
    const env = { PATH: `${suite.path('../node_modules/typescript/bin')}:${process.env.PATH}` };
    const first = await suite.run([], { env });
    expect(first.code).toBe(1);
    expect(suite.outcomes(), first.output).toEqual({
      'a.test.ts > t': 'FAIL',
      'a.test.ts > <types> > t': 'ERROR',
      'b.test-d.ts > t': 'ERROR',
    });
    expect((await suite.cli(['accept'])).code).toBe(0);
    const green = await suite.run([], { env });
    expect(green.code, green.output).toBe(0);

    const untyped = await suite.run(['--typecheck.enabled=false'], { env });
    expect(untyped.output).not.toContain('STALE');
    expect((await suite.write({ 'source.ts': 'export const n: number = "";' }).run([], { env })).code).toBe(1);
  });
});

describeOn(JESTS)('%s', (runner) => {
  test('an entry excuses no snapshot that fails in a hook, and no error of the environment', async () => {
    const snapped = (hook) => `${hook}(() => { expect(3).toMatchInlineSnapshot('4'); });\ntest('t', () => { ${OWN} });`;
    const around = {
      before: snapped('beforeEach'),
      after: snapped('afterEach'),
      'before-all': snapped('beforeAll'),
      environment: `/** @jest-environment ./environment.js */\ntest('t', () => { ${OWN} });`,
      neighbour: `test.concurrent('t', async () => { ${pause} ${OWN} });
        test.concurrent('other', async () => { expect(3).toMatchInlineSnapshot('4'); ${pause} ${pause} });`,
    };
    const own = { plain: `afterEach(() => {});\ntest('t', () => { expect(3).toMatchInlineSnapshot('4'); });` };
    const suite = project(
      runner,
      {
        ...filesOf({ ...around, ...own }),
        'environment.js': `module.exports = class extends require('jest-environment-node').TestEnvironment {
        async handleTestEvent({ name, test }) { if (name === 'test_done') test.errors.push(test.errors[0][0]); } };`,
        [EXPECTATIONS]: listed(Object.keys({ ...around, ...own })),
      },
      { config: oneWorker(runner) },
    );
    const { failed, output } = await failedFiles(suite);
    expect(failed, output).toEqual(Object.keys(around).sort());
  });

  test('snapshots of a custom matcher, and hinted ones that were not reached, can be excused', async () => {
    const matcher = `expect.extend({ toMatchImage() { this.snapshotState.unmatched++; return { pass: false, message: () => 'differs' }; } });\n`;
    const suite = project(runner, {
      'a.test.js': `${matcher}test('t', () => { expect(1).toMatchImage(); });
        test('hinted', () => { ${OWN} expect(1).toMatchSnapshot('hint'); });
        test('skipped', () => { expect(1).toMatchSnapshot('hint'); });`,
      '__snapshots__/a.test.js.snap': snapshotFile(runner, { 'hinted: hint 1': 1, 'skipped: hint 1': 1 }),
      'b.test.js': `${matcher}jest.retryTimes(1);\ntest('t', () => { expect(1).toMatchImage(); });`,
      [EXPECTATIONS]: `${listed(['a', 'b'])}FAIL a.test.js > hinted\nSKIP a.test.js > skipped\n`,
    });
    const green = await suite.run(['-i']);
    expect(green.code, green.output).toBe(0);

    const caught = `test('swallows', () => { try { expect(1).toMatchImage(); } catch {} });`;
    expect((await suite.write({ 'a.test.js': suite.read('a.test.js') + caught }).run(['-i'])).code).toBe(1);
  });
});

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test('a test that is marked to fail and passes gets no entry, and is told to lose its mark', async () => {
    const mark = runner.startsWith('vitest') ? 'fails' : 'failing';
    const suite = project(runner, { 'a.test.js': `test.${mark}('t', () => {});`, [EXPECTATIONS]: 'ERROR *\n' });
    expect((await suite.run()).code).toBe(1);
    const accepted = await suite.write({ [EXPECTATIONS]: '' }).cli(['accept']);
    expect(accepted.code).toBe(1);
    expect(accepted.output).toContain(`Remove '.${mark}'`);
    expect(suite.read()).not.toContain('a.test.js');
  });

  test("an update leaves every kind of a listed failure's snapshots alone, and updates the others", async () => {
    const vitest = runner.startsWith('vitest');
    const hint = vitest ? ' > later' : ': later';
    const source = `test('listed', () => { expect(2).toMatchSnapshot(); });
test('stops', () => { ${OWN} expect(2).toMatchSnapshot('later'); });
test('inline', () => { expect(2).toMatchInlineSnapshot(\`1\`); });
test('other', () => { expect(2).toMatchSnapshot(); });
test.concurrent('listed at once', async (${vitest ? '{ expect }' : ''}) => { ${pause} expect(2).toMatchSnapshot(); });
${
  vitest
    ? `test('file', async () => { await expect('2').toMatchFileSnapshot('./value.txt'); });`
    : `expect.extend({ toMatchFile(value) {
        const update = this.snapshotState._updateSnapshot === 'all';
        if (update) require('fs').writeFileSync('value.txt', value);
        return { pass: update, message: () => 'differs' };
      } });
      test('file', () => { expect('2').toMatchFile(); });`
}\n`;
    const stored = { 'listed 1': 1, 'listed at once 1': 1, [`stops${hint} 1`]: 1 };
    const suite = project(runner, {
      'a.test.js': source,
      'value.txt': '1',
      '__snapshots__/a.test.js.snap': snapshotFile(runner, { ...stored, 'other 1': 1, 'gone 1': 1 }),
      [EXPECTATIONS]: 'FAIL a.test.js > *\nPASS a.test.js > other\n',
    });
    const { code, output } = await suite.run(['-u']);
    expect(code, output).toBe(0);
    const kept = suite.read('__snapshots__/a.test.js.snap').matchAll(/exports\[`(.*)`\] = `(\d)`/g);
    expect(Object.fromEntries(Array.from(kept, ([, key, value]) => [key, Number(value)]))).toEqual({
      ...stored,
      'other 1': 2,
    });
    expect(suite.read('a.test.js')).toEqual(source);
    expect(suite.read('value.txt')).toBe('1');
    expect(output).toContain('left the snapshots of 5 listed failures alone');
    expect(output).toContain(`delete its entry (${EXPECTATIONS}:1)`);
    expect(output).not.toContain('qmexpect prune');
  });
});

test('an update under a list that cannot be read replaces no snapshot', async () => {
  const stored = snapshotFile('jest30', { 't 1': 1 });
  const suite = project('jest30', {
    'a.test.js': `test('t', () => { expect(2).toMatchSnapshot(); });`,
    '__snapshots__/a.test.js.snap': stored,
    [EXPECTATIONS]: 'FAIL a.test.js > t\n<<<<<<< HEAD\n',
  });
  expect((await suite.run(['-u'])).code).toBe(1);
  expect(suite.read('__snapshots__/a.test.js.snap')).toBe(stored);
});
