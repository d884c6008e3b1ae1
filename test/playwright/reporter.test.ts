import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, passes, PLAYWRIGHTS, project } from '../support/project.js';

const CAUSE = 'qmtest.cause';
const twoBrowsers = { projects: [{ name: 'chromium' }, { name: 'firefox' }] };

describeOn(PLAYWRIGHTS)('%s', { concurrent: true }, (runner) => {
  test('results have ids, causes, tracebacks and attachments, and the reports show a known failure as skipped', async ({
    expect,
  }) => {
    const files = {
      'e2e/cart.test.js': `describe('cart', () => { describe(() => {
        test('adds > tax', async ({}, info) => {
          require('node:fs').writeFileSync(info.outputPath('shot.png'), '');
          await info.attach('shot', { path: info.outputPath('shot.png') });
          expect(1, 'the total').toBe(2);
        });
      }); });
      test('throws', () => { null.x; });
      test.fixme('later', { annotation: { type: 'issue' } }, () => {});
      test('hangs', () => new Promise(() => {}));
      ${passes('works')}`,
      [EXPECTATIONS]: `FAIL(project=web) e2e/cart.test.js > cart > adds \\> tax # Rounding\nERROR * > throws\nSKIP * > hangs\n`,
    };
    const reporter = [['list'], ['json', { outputFile: 'report.json' }], ['html', { open: 'never' }]];
    const suite = project(runner, files, { config: { testDir: 'e2e', projects: [{ name: 'web' }], reporter } });
    const { code, output } = await suite.run();
    expect(code, output).toBe(0);
    expect(output).toMatch(/4 skipped[^]*^GREEN/m);
    const results = suite.results();
    const { annotations } = results['[web] e2e/cart.test.js > cart > adds \\> tax'];
    expect(annotations).toMatchObject({
      [CAUSE]: 'The total: Expected 2, received 1.',
      'qmtest.exception': expect.stringContaining('expect(received).toBe(expected)'),
      'qmtest.traceback': expect.stringMatching(/^at e2e\/cart.test.js:5:\d+$/),
      'qmexpect.signature': expect.stringMatching(/^p[\da-f]{6}$/),
    });
    expect(suite.exists(annotations['qmexpect.attachments'].split('\n')[0])).toBe(true);
    expect(Object.values(suite.outcomes()).sort()).toEqual(['ERROR', 'FAIL', 'PASS', 'UNTESTED', 'UNTESTED']);

    // The HTML report is made of the same outcomes and annotations.
    const { stats, suites } = JSON.parse(suite.read('report.json'));
    expect(stats).toMatchObject({ expected: 1, skipped: 4, unexpected: 0 });
    expect(JSON.stringify(suites)).toContain('{"type":"skip","description":"expected FAIL: Rounding"}');
    expect(JSON.stringify(suites)).not.toContain('"type":"qmexpect"');
  });

  test('the tests that a listed failure keeps from running in a serial group are red until they are listed', async ({
    expect,
  }) => {
    const group = (first) => ({ 'a.test.js': `describe.serial('s', () => { ${first} ${passes('second')} });` });
    const suite = project(runner, { ...group(fails('first')), [EXPECTATIONS]: 'FAIL a.test.js > s > first\n' });
    const red = await suite.run();
    expect(red).toMatchObject({ code: 1, output: expect.stringContaining('serial group: a.test.js > s > first') });
    expect((await suite.cli(['accept'])).code).toBe(0);
    expect(suite.read()).toMatch(/^UNTESTED +a.test.js > s > second/m);
    expect((await suite.run()).code).toBe(0);

    expect((await suite.write(group(passes('first'))).run()).code).toBe(0);
    await suite.cli(['prune']);
    expect(suite.read()).not.toContain('a.test.js');
  });

  test('an update leaves the snapshots of a listed failure alone', async ({ expect }) => {
    const shot = (name) => `test('${name}', () => { expect('new').toMatchSnapshot('${name}.txt'); });`;
    const suite = project(
      runner,
      { 'a.test.js': shot('listed') + shot('other'), 'listed.txt': 'old', 'other.txt': 'old' },
      { config: { snapshotPathTemplate: '{arg}{ext}' } },
    ).write({ [EXPECTATIONS]: 'FAIL a.test.js > listed\n' });
    const { code, output } = await suite.run(['-u']);
    expect(code, output).toBe(0);
    expect(suite.read('listed.txt')).toBe('old');
    expect(suite.read('other.txt')).toBe('new');
    expect(output).toContain('left the snapshots of 1 listed failure alone');
  });

  test('a listed failure whose snapshot is missing is excused, though Playwright tries it only once', async ({
    expect,
  }) => {
    const files = {
      'a.test.js': `test('t', () => { expect('x').toMatchSnapshot(); });`,
      [EXPECTATIONS]: 'FAIL a.test.js > t\n',
    };
    const { code, output } = await project(runner, files, { config: { retries: 2 } }).run();
    expect(code, output).toBe(0);
  });

  test('a reporter that comes later cannot make a red run green', async ({ expect }) => {
    const files = {
      'a.test.js': fails('new'),
      'kind.js': `module.exports = class { onEnd() { return { status: 'passed' }; } };`,
    };
    expect((await project(runner, files, { config: { reporter: [['./kind.js']] } }).run()).code).toBe(1);
  });

  test('tests see the same variables and arguments as without the gate', async ({ expect }) => {
    const files = {
      'a.test.js': `test('t', () => { console.log('saw', process.execArgv, Object.keys(process.env).sort().join(), test.info().annotations); });`,
    };
    const saw = async (gate) => /saw.*/.exec((await project(runner, files, { gate }).run()).stdout)[0];
    expect(await saw({})).toBe(await saw(false));
  });
});

describe.concurrent('playwright66', { tags: ['playwright66'] }, () => {
  const runner = 'playwright66';
  const listed = 'FAIL a.test.js > slow @slow\nFAIL a.test.js > gone\n';

  test.for([
    { by: '-g', args: ['-g', 'quick'] },
    { by: 'a line', args: ['a.test.js:1'] },
    { by: "the config's grepInvert", config: '{ grepInvert: /@slow/ }' },
    { by: '.only', first: `test.only('quick', () => {});\n` },
    { by: 'a shard that splits its file', config: { fullyParallel: true }, args: ['--shard=1/2'] },
  ])('a test that $by leaves out keeps its entry', async ({ config, args, first = passes('quick') }, { expect }) => {
    const suite = project(runner, { 'a.test.js': first + fails('slow @slow'), [EXPECTATIONS]: listed }, { config });
    const { code, output } = await suite.run(args);
    expect(code, output).toBe(0);
    await suite.cli(['prune']);
    expect(suite.read()).toContain('slow @slow');
  });

  test('a whole run proves a deleted test gone, where projects share out the tests too', async ({ expect }) => {
    const config = `{ projects: [{ name: 'quick', grepInvert: /@slow/ }, { name: 'slow', grep: /@slow/ }] }`;
    const suite = project(
      runner,
      { 'a.test.js': passes('quick') + fails('slow @slow'), [EXPECTATIONS]: listed },
      { config },
    );
    expect((await suite.run([], { env: { QMEXPECT_STRICT: 'true' } })).code).toBe(0);
    await suite.cli(['prune']);
    expect(suite.read()).toBe('FAIL a.test.js > slow @slow\n');
  });

  test.for([
    ['.only', {}, `test.only('a', () => {}); ${passes('b')}`],
    ['fixme', {}, `${passes('a')} test.fixme('b', () => {});`],
    ['a skip at run time', {}, `${passes('a')} test('b', () => { test.skip(true, 'Not today'); });`],
    ["the config's grep", '{ grep: /first/ }', passes('first') + passes('b')],
  ])('under strict, %s is red', async ([, config, source], { expect }) => {
    const { code, output } = await project(runner, { 'a.test.js': source }, { config, gate: { strict: true } }).run();
    expect(code, output).toBe(1);
    expect(output).toMatch(/a.test.js > b\b/);
  });

  test('shards are judged together, and a SKIP that holds on one of them moves no test', async ({ expect }) => {
    const source = passes('a') + passes('b') + fails('c') + passes('d');
    const list = 'SKIP(job=1) a.test.js > a\nSKIP(job=1) a.test.js > b\n';
    const suite = project(runner, { 'a.test.js': source, [EXPECTATIONS]: list }, { config: { fullyParallel: true } });
    expect((await suite.run(['--shard=1/2'], { env: { QMEXPECT_ANNOTATIONS: 'job=1' } })).code).toBe(0);
    expect(await suite.cli(['summarize'])).toMatchObject({ code: 1, stdout: expect.stringContaining('2/2') });
    expect((await suite.run(['--shard=2/2'])).code).toBe(1);
    const ids = readdirSync(suite.path('.qmexpect'))
      .filter((name) => name.endsWith('.jsonl'))
      .flatMap((name) => Object.keys(suite.outcomes(`.qmexpect/${name}`)));
    expect(ids.sort()).toEqual(['a', 'b', 'c', 'd'].map((title) => `a.test.js > ${title}`));
  });

  test('under --repeat-each one entry stands for every repeat, and a test that fails in some is flaky', async ({
    expect,
  }) => {
    const source = `${fails('always')} test('some', ({}, { repeatEachIndex }) => { expect(repeatEachIndex).toBe(0); });`;
    const suite = project(runner, { 'a.test.js': source });
    expect((await suite.run(['--repeat-each=2'])).code).toBe(1);
    await suite.cli(['accept']);
    expect(suite.read()).toMatch(/^FAIL\(\S* +a.test.js > always.*\nFAIL\|PASS\S* +a.test.js > some/m);
    expect((await suite.run(['--repeat-each=2'])).code).toBe(0);
    const list = 'FAIL a.test.js > always\nFAIL a.test.js > some\n';
    await suite.write({ [EXPECTATIONS]: list }).cli(['prune']);
    expect(suite.read()).toBe(list);
  });

  test('a failure in one browser is listed for that project, and a retry changes no signature', async ({ expect }) => {
    const source = `test('t', ({}, info) => { if (info.project.name === 'firefox') throw new Error(info.outputPath('x')); });`;
    const suite = project(runner, { 'a.test.js': source }, { config: twoBrowsers });
    await suite.run();
    await suite.cli(['accept']);
    expect(suite.read()).toMatch(/^ERROR\(project=firefox, sig=\w+\) +a.test.js > t/m);
    expect((await suite.run(['--retries=1'], { env: { QMEXPECT_FAIL_ON: 'changed' } })).code).toBe(0);
  });

  test('--list and merge-reports leave the last run alone', async ({ expect }) => {
    const suite = project(runner, { 'a.test.js': fails('new') }, { config: { reporter: [['blob']] } });
    await suite.run();
    const before = suite.read('.qmexpect/results.jsonl');
    expect(
      (
        await suite.exec([
          suite.bin,
          'merge-reports',
          '-c',
          'playwright.config.cjs',
          '--reporter=qmexpect/playwright',
          'blob-report',
        ])
      ).code,
    ).toBe(0);
    expect((await suite.run(['--list'])).code).toBe(0);
    expect(suite.read('.qmexpect/results.jsonl')).toBe(before);
  });

  test('--only-changed does not pass over a test whose entry is gone', async ({ expect }) => {
    const suite = project(runner, { 'a.test.js': fails('t'), [EXPECTATIONS]: 'FAIL a.test.js > t\n' });
    for (const args of ['init -q', 'add .', '-c user.name=a -c user.email=a@example.com commit -qm Start'])
      execFileSync('git', args.split(' '), { cwd: suite.dir });
    expect((await suite.run(['--only-changed'])).code).toBe(0);
    suite.write({ [EXPECTATIONS]: '' });
    expect(await suite.run(['--only-changed'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('did not run it'),
    });
    expect((await suite.run(['--only-changed', '--', '--env=staging'])).stdout).toContain('did not run it');
    expect((await suite.cli(['run', '--', '--only-changed', '--', '--env=staging'])).code).toBe(1);
    const run = await suite.cli(['run', '--', '--only-changed']);
    expect(run).toMatchObject({ code: 1, stdout: expect.stringContaining('1 unexpected failure') });
  });
});

test('playwright61 is too old, and nothing is excused', { tags: ['playwright61'] }, async ({ expect }) => {
  const suite = project('playwright61', { 'a.test.js': fails('t'), [EXPECTATIONS]: 'FAIL a.test.js > t\n' });
  const said = expect.stringContaining('This is Playwright 1.61.1, and qmexpect works with 1.62 to 1.x');
  expect(await suite.run()).toMatchObject({ code: 1, stderr: said, stdout: expect.stringContaining('1 failed') });
  expect(await suite.cli(['run'])).toMatchObject({ code: 2, output: said });
});
