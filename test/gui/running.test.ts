import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { workspace } from '../launch/workspace.js';
import { testOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, passes, project } from '../support/project.js';
import { commit, git } from './git.js';
import { eventually, gui, inBrowser, RESULTS } from './support.js';

const cart = (total) => `
  test('adds', () => expect(${total}).toBe(3));
  test('rounds $(half) "cents"', () => expect(0.5).toBe(1));
  test('is empty at first', () => {});`;

inBrowser('running tests from the page', (open) => {
  test("at the top of a workspace, the page runs a test in its package and keeps the others' results", async () => {
    const p = workspace({ test: 'npm test --workspaces' });
    p.write({ [EXPECTATIONS]: 'FAIL packages/a/x.test.js > old\n' });
    expect((await p.gated()).code).toBe(1);
    const { address, snapshot } = await gui(p, [], { env: p.env });
    const page = await open(address);
    await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    p.write({ 'packages/b/x.test.js': `test('old', () => {}); test('works', () => {});` });
    await page.button('Run unexpected').click();
    await eventually(page.verdict).toBe('Not proven 1 test passes now.\n4 tests were not run again.');
    expect(Object.keys(p.outcomes())).toEqual(['packages/b/x.test.js > old']);
    expect((await snapshot()).data.rows).toHaveLength(5);
  });
  testOn([
    ['vitest4', []],
    ['jest30', [RESULTS]],
  ])('%s, gui %j: filter, accept with a reason, mend the rest, run it again, green', async (runner, files) => {
    const p = project(runner, { 'cart.test.js': cart(2), 'net.test.js': `test('dials', () => {});` });
    expect((await p.run()).code).toBe(1);
    const page = await open((await gui(p, files)).address);
    await eventually(page.verdict).toBe('Red 2 unexpected failures.');

    await page.getByRole('searchbox').fill('rounds');
    await eventually(page.titles).toEqual(['rounds $(half) "cents"']);
    await page.button('Accept').click();
    await page.getByLabel('Reason', { exact: true }).fill('see the rounding policy');
    await eventually(() => page.dialog.innerText()).toContain('"cents"  # see the rounding policy');
    expect(p.exists(EXPECTATIONS)).toBe(false);
    await page.button('Save').click();
    await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    expect(p.read()).toMatch(
      /^# qmexpect 1\nFAIL\(sig=\w+\) +cart.test.js > rounds \$\(half\) "cents" {2}# see the rounding policy\n$/,
    );

    p.write({ 'cart.test.js': cart(3) });
    await page.button('Run unexpected').click();
    await eventually(page.verdict).toBe('Not proven 1 test passes now.\n3 tests were not run again.');
    const executed = Object.entries(p.outcomes()).filter(([, outcome]) => outcome !== 'UNTESTED');
    expect(executed).toEqual([['cart.test.js > adds', 'PASS']]);

    await page.getByRole('searchbox').fill('');
    expect(await page.locator('.chips button').allTextContents()).toEqual([
      'Unexpected 0',
      'Known 1',
      'Passed 3',
      'All 4',
      'Entries 1',
    ]);
    await page.button('Run all').dblclick();
    await eventually(page.verdict).toBe('Green No unexpected failures.');
  });

  test('a stopped run shows its progress, ends its workers, and is red until its tests have run to the end', async () => {
    const p = project(
      'vitest4',
      {
        'a.test.js': `test('quick', () => {});`,
        'b.test.js': `
        import { existsSync, writeFileSync } from 'node:fs';
        test('slow', () => {
          writeFileSync('worker', String(process.pid));
          while (existsSync('hold'));
        }, 0);`,
      },
      { config: { maxWorkers: 2 } },
    );
    const page = await open((await gui(p)).address);
    await eventually(page.verdict).toBe('There are no results yet.');
    await page.button('Run all').click();
    await eventually(page.verdict).toBe('Green No unexpected failures.');

    p.write({ hold: '', worker: null });
    await page.button('Run all').click();
    await eventually(page.verdict).toMatch(/^Running 1 done, 0 unexpected\s+a.test.js > quick$/);
    await eventually(() => p.exists('worker') && p.read('worker')).toBeTruthy();
    await page.button('Stop').click();
    await eventually(page.verdict).toMatch(/^Red You stopped the last run/);
    await eventually(() => isRunning(Number(p.read('worker')))).toBe(false);
    expect((await page.titles()).sort()).toEqual(['quick', 'slow']);

    p.write({ hold: null });
    await page.button('Run all').click();
    await eventually(page.verdict).toBe('Green No unexpected failures.');
  });

  test('a rerun has the annotations, expectations and runner arguments of the run in view', async () => {
    const p = project('jest30', {
      'a.test.js': `test('known', () => expect(1).toBe(2)); test('new', () => expect(globalThis.mended).toBe(true));`,
      'mend.js': 'globalThis.mended = true;',
      'known.txt': 'FAIL(db=pg)  a.test.js > known\n',
    });
    expect((await p.cli(['run', '-a', 'db=pg', '-O', 'known.txt'])).code).toBe(1);
    const page = await open((await gui(p, ['--', '--setupFiles=./mend.js'])).address);
    await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    await page.button('Run all').click();
    await eventually(page.verdict).toBe('Green No unexpected failures.');
    expect(p.records()[0]).toMatchObject({ outcomes: 'known.txt', annotations: { db: 'pg' } });
  });

  test('Run all repeats the arguments of the run in view, without those that chose its tests', async () => {
    const p = project('jest30', {
      'a.test.js': `test('a', () => expect(globalThis.spoiled).toBe(undefined));`,
      'b.test.js': `test('b', () => {});`,
      'spoil.js': 'globalThis.spoiled = true;',
    });
    await p.cli(['run', '--', 'b.test', '--setupFiles', './spoil.js', '-t', 'b']);
    const page = await open((await gui(p)).address);
    await eventually(page.verdict).toMatch(/^Not proven 1 test passes now.\nThe run left tests out/);
    for (const _ of [1, 2]) {
      await page.button('Run all').click();
      await eventually(page.verdict).toMatch(/^Running/);
      await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    }
  });

  test("a terminal's run shows as running, and there is no verdict if the page ran a test meanwhile", async () => {
    const waits = (flag) =>
      `async () => { while (require('node:fs').existsSync('${flag}')) await new Promise((go) => setTimeout(go, 50)); }, 60_000`;
    const p = project('jest30', {
      'a.test.js': `test('a', ${waits('hold-a')});`,
      'b.test.js': `test('b', ${waits('hold-b')});`,
    });
    await p.run();
    const page = await open((await gui(p)).address);
    const terminal = p.write({ 'hold-b': '' }).run();
    await eventually(page.verdict).toMatch(/^Running in a terminal/);
    p.write({ 'hold-b': null });
    await terminal;
    await eventually(page.verdict).toMatch(/^Green/);

    p.write({ 'hold-a': '' });
    await page.getByRole('searchbox').fill('a.test');
    await page.button('Run').click();
    await eventually(() => p.records()[0].annotations['qmtest.run.command_line']).toContain('qmexpect run');
    expect((await p.write({ 'b.test.js': `test('b', () => { throw 1; });` }).run(['b.test'])).code).toBe(1);
    p.write({ 'hold-a': null });
    await eventually(page.verdict).toContain('Two runs wrote this file at once');
  });

  test('the fates of a check are its sections, and Run all repeats the check', async () => {
    const p = project('jest30', {
      'a.test.js': passes('kept') + passes('deleted') + passes('breaks') + fails('mended'),
    });
    commit(p, 0, ['FAIL  a.test.js > mended']);
    git(p, ['add', '.']);
    git(p, ['commit', '-m', 'Tests']);
    git(p, ['switch', '-c', 'work']);
    p.write({ 'a.test.js': passes('kept') + fails('breaks') + passes('mended') });
    const { stdout } = await p.cli(['check', '--base', 'main']);
    const sections = [...stdout.matchAll(/^--- (.*) \((\d+)\)/gm)].map(([, title, count]) => `${title} ${count}`);
    expect(sections).toHaveLength(3);
    const page = await open((await gui(p)).address);
    await eventually(page.titles).toEqual(['breaks', 'deleted', 'mended']);
    const chips = await page.locator('.chips button').allTextContents();
    expect(chips.slice(1, 4).map((chip) => chip.toUpperCase())).toEqual(sections);

    p.write({ 'a.test.js': passes('kept') + passes('breaks') + passes('mended') });
    await page.button('Run all').click();
    await eventually(page.titles).toEqual(['deleted', 'mended']);
    await eventually(page.verdict).toMatch(/^Red/);
  });

  test('Run works on a group of known failures, and on their entries', async () => {
    const p = project('jest30', {
      'a.test.js': fails('one') + fails('two') + passes('other'),
      [EXPECTATIONS]: 'FAIL  a.test.js > one\nFAIL  a.test.js > two\n',
    });
    await p.run();
    const page = await open((await gui(p)).address);
    await page.button('Run 2').click();
    await eventually(page.verdict).toMatch(/^Not proven[^]*1 test was not run again/);
    p.write({ 'a.test.js': passes('one') + passes('two') + passes('other') });
    await page.button(/^Entries/).click();
    await page.getByLabel('Choose all that are listed').check();
    await page.button('Run 2').click();
    await eventually(page.verdict).toMatch(/^Not proven 2 tests pass now/);
  });

  test('Stop goes with the server', async () => {
    const p = project('jest30', { 'a.test.js': `test('a', () => new Promise(() => {}), 60_000);` });
    const { address, server } = await gui(p);
    const page = await open(address, { refusals: true });
    await page.button('Run all').click();
    await page.button('Stop').waitFor();
    server.child.kill();
    await eventually(page.verdict).toMatch(/^The server is gone/);
    expect(await page.button('Stop').count()).toBe(0);
  });

  test('a test whose SKIP entry has gone has not run', async () => {
    const p = project('jest30', {
      'a.test.js': `test('a', () => {}); test('hangs', () => { throw 1; });`,
      [EXPECTATIONS]: 'SKIP a.test.js > hangs\n',
    });
    await p.run();
    const page = await open((await gui(p)).address);
    await eventually(page.verdict).toMatch(/^Green/);
    p.write({ [EXPECTATIONS]: 'SKIP(until=2001-01-01) a.test.js > hangs\n' });
    await eventually(page.verdict).toMatch(/^Not proven[^]*1 test has gained or lost a SKIP entry/);
  });

  test('a run that fails for a reason that no result shows is red, and its output can be read', async () => {
    const p = project(
      'vitest4',
      { 'a.test.js': `test('a', () => {});`, 'end.js': 'export const teardown = () => {};' },
      { config: { globalSetup: 'end.js' } },
    );
    expect((await p.run()).code).toBe(0);
    const page = await open((await gui(p)).address);
    await eventually(page.verdict).toMatch(/^Green/);

    p.write({
      'end.js': `export function teardown() { console.error('the database is locked'); process.exitCode = 1; }`,
    });
    await page.button('Run').click();
    await eventually(page.verdict).toMatch(/^Red In the last run: .*failed for a reason/);
    await page.button('Output of the last run').click();
    expect(await page.dialog.innerText()).toContain('the database is locked');
    await page.keyboard.press('Escape');

    p.write({ 'end.js': 'export const teardown = () => {};' });
    await page.button('Run all').click();
    await eventually(page.verdict).toMatch(/^Green/);

    p.write({ 'vitest.config.mjs': 'throw new Error("no config");' });
    await page.button('Run').click();
    await eventually(page.verdict).toMatch(/^Red In the last run: [^]*before it had listed/);

    p.write({ 'package.json': '{ "qmexpect": { "failon": "all" } }' });
    await page.button('Run all').click();
    await page.getByText("There is no option 'failon'").first().waitFor();
    expect(await page.verdict()).not.toMatch(/^Green/);
  });
});

/** A process that has ended but that nobody has reaped counts as ended. */
function isRunning(pid) {
  return /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());
}
