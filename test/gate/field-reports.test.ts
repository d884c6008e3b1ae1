/**
 * Faults that users of other such tools have reported. Those about the gate itself run on every runner, here or
 * among the scenarios of law.test.ts; the rest run on both.
 */
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { ALL_RUNNERS, BOTH_RUNNERS, EXPECTATIONS, fails, passes, project } from '../support/project.js';

/** A suite whose failures have just been accepted. */
async function accepted(runner, files, args = [], options = {}) {
  const suite = project(runner, files, options);
  await suite.run();
  const { code, output } = await suite.cli(['accept', ...args]);
  expect(code, output).toBe(0);
  return suite;
}

describe.each(ALL_RUNNERS)('%s', (runner) => {
  test('one test is fixed and another breaks: red, and both are named', async () => {
    const { code, output } = await project(runner, {
      'a.test.js': passes('A') + fails('B'),
      [EXPECTATIONS]: 'FAIL a.test.js > A',
    }).run();
    expect(code).toBe(1);
    expect(output).toContain('XPASS  a.test.js > A');
    expect(output).toContain('FAIL, expected PASS  a.test.js > B');
  });

  test('the file of a listed test stops loading: red, and its entries are neither fixed nor stale', async () => {
    const suite = project(runner, {
      'a.test.js': `${fails('A')}throw new Error('no');`,
      [EXPECTATIONS]: 'FAIL a.test.js > A\nFAIL a.test.js > *\n',
    });
    expect((await suite.run()).code).toBe(1);
    expect(JSON.parse((await suite.cli(['summarize', '--json'])).stdout).verdicts).toMatchObject({
      regression: 1,
      fixed: 0,
      stale: 0,
    });
    expect((await suite.cli(['prune'])).stdout).toContain('need no change');
  });

  test('a green run shows its 26 known failures and those without a reason, and JUnit has them as skipped', async () => {
    const titles = Array.from({ length: 26 }, (_, index) => `t${index}`);
    const entries = titles.map(
      (title, index) => `FAIL a.test.js > ${title}${index < 20 ? '  # see the tracker' : ''}\n`,
    );
    // A reporter that, as jest-junit does, writes what Jest's final results say.
    const junit = `module.exports = class { onRunComplete(_, { testResults }) { require('fs').writeFileSync('junit.xml',
      testResults[0].testResults.map(({ status }) => '<testcase>' + (status === 'pending' ? '<skipped/>' : '') + '</testcase>').join('')); } };`;
    const reporters = runner.startsWith('vitest') ? [['junit', { outputFile: 'junit.xml' }]] : ['<rootDir>/junit.js'];
    const suite = project(
      runner,
      { 'a.test.js': titles.map(fails).join(''), 'junit.js': junit, [EXPECTATIONS]: entries.join('') },
      { config: { reporters } },
    );
    const { code, output } = await suite.run();
    expect(code, output).toBe(0);
    expect(output).toContain('26 known failures, 6 without a reason.');
    expect(suite.read('junit.xml').match(/<skipped/g)).toHaveLength(26);
  });
});

describe.each(BOTH_RUNNERS)('%s', (runner) => {
  test('one of two shards never reported: red, the shard is named, and accept refuses [either]', async () => {
    const suite = project(runner, { 'a.test.js': fails('A'), 'b.test.js': fails('B') });
    await suite.run(['--shard=1/2']);
    const { code, output } = await suite.cli(['accept']);
    expect([code, suite.exists(EXPECTATIONS)]).toEqual([1, false]);
    expect(output).toContain('Shard 2/2 is missing');
  });

  test('accept after a run filtered by name leaves every other byte, and the skipped tests are counted, not listed', async () => {
    const before = '# ours\r\nfail\ta.test.js > A   # odd spacing\r\n\r\nFAIL a.test.js > C\r\nFAIL b.test.js > D';
    const suite = project(runner, {
      'a.test.js': passes('A') + fails('Bx') + passes('C'),
      'b.test.js': passes('D'),
      [EXPECTATIONS]: before,
    });
    const { output } = await suite.run(['-t', 'Bx']);
    expect(output).toContain('3 ( 75%) tests unexpected UNTESTED');
    expect(output).not.toContain('UNTESTED, expected');
    await suite.cli(['accept']);
    expect(suite.read().replace(/FAIL\(sig=\w+\) +a\.test\.js > Bx\r\n/, '[new]')).toBe(
      before.replace('spacing\r\n', 'spacing\r\n[new]'),
    );
  });

  test('prune keeps the entry of a skipped test or suite, removes a fixed one, and adds none', async () => {
    const kept = 'FAIL a.test.js > skipped\nFAIL a.test.js > suite > not collected\n';
    const source = `test.skip('skipped', () => {}); describe.skip('suite', () => {});${passes('mended')}${fails('broken')}`;
    const suite = project(runner, {
      'a.test.js': source,
      [EXPECTATIONS]: `FAIL a.test.js > mended\n${kept}FAIL deleted.test.js > t\n`,
    });
    expect((await suite.run()).output).toContain('UNTESTED, expected FAIL  a.test.js > skipped');
    expect((await suite.cli(['prune'])).stdout).toContain('0 added, 0 changed, 2 removed');
    expect(suite.read()).toBe(kept);
  });

  test('a renamed or moved test is red, shown as such, and keeps its reason and attributes when accepted [either]', async () => {
    const erring = `test('moves', () => { null.x; });`;
    const suite = await accepted(runner, { 'a.test.js': fails('old') + erring }, [
      '--reason',
      'why',
      '--until',
      '2999-01-01',
      '--when',
      'os',
    ]);
    const before = suite.read();
    const { code, output } = await suite.write({ 'a.test.js': fails('renamed'), 'b.test.js': erring }).run();
    expect(code).toBe(1);
    expect(output).toContain('Likely renamed from: a.test.js > old');
    expect(output).toContain('Likely renamed to: b.test.js > moves');
    await suite.cli(['accept']);
    const moved = before.replace('> old', '> renamed').replace('a.test.js > moves', 'b.test.js > moves');
    expect(suite.read().split('\n').sort()).toEqual(moved.split('\n').sort());
  });

  test('accept of two runs that differ in one test makes only that one a set [either]', async () => {
    const suite = project(runner, {
      'a.test.js': `${fails('always')}test('sometimes', () => { expect(process.env.LUCK).toBe('good'); });`,
    });
    for (const luck of ['good', 'bad'])
      await suite.run([], {
        env: { LUCK: luck, QMEXPECT_OUTPUT: `${luck}.jsonl`, QMEXPECT_ANNOTATIONS: `build=${luck}` },
      });
    await suite.cli(['accept', 'good.jsonl', 'bad.jsonl']);
    expect(suite.read().replace(/\(sig=\w+\) +/g, ' ')).toBe(
      '# qmexpect 1\nFAIL a.test.js > always\nFAIL|PASS a.test.js > sometimes\n',
    );
  });

  test('a test that passes on a retry is flaky, and red only if asked [either]', async () => {
    const retry = runner.startsWith('vitest') ? ['', '{ retry: 1 },'] : ['jest.retryTimes(1);', ''];
    const suite = project(runner, {
      'a.test.js': `let tries = 0; ${retry[0]} test('t', ${retry[1]} () => { expect(++tries).toBe(2); });`,
    });
    const { code, output } = await suite.run();
    expect([code, output]).toEqual([0, expect.stringContaining('PASS, flaky  a.test.js > t')]);
    expect((await suite.cli(['summarize', '--fail-on', 'flaky'])).code).toBe(1);
    await suite.cli(['accept', '--fail-on', 'flaky']);
    expect((await suite.cli(['summarize', '--fail-on', 'all'])).code).toBe(0);
  });

  test('a test inserted above changes no entry, and another message is reported as changed [either]', async () => {
    const suite = await accepted(runner, { 'a.test.js': fails('A') });
    const before = suite.read();
    await suite.write({ 'a.test.js': `\n\n${passes('above')}${fails('A')}` }).run();
    await suite.cli(['accept']);
    expect(suite.read()).toBe(before);

    const { code, output } = await suite.write({ 'a.test.js': fails('A').replace('expect(1)', 'expect(3)') }).run();
    expect([code, output]).toEqual([0, expect.stringContaining('XFAIL, changed  a.test.js > A')]);
    expect((await suite.cli(['summarize', '--fail-on', 'changed'])).code).toBe(1);
  });

  test('a title with a UUID or a seed matches the next run, and nothing wider [either]', async () => {
    const source = `test('creates ' + crypto.randomUUID(), () => { expect(1).toBe(2); });
      test('holds (with seed=' + (Date.now() % 1e6 - 5e5) + ')', () => { expect(1).toBe(2); });
      ${fails('parses 550e8400-e29b-41d4-a716-446655440000')}`;
    const suite = await accepted(runner, { 'a.test.js': source }, [], { gate: { failOn: 'all' } });
    expect(suite.read().match(/(?<=a\.test\.js > ).*/g)).toEqual([
      'creates *-*-*-*-*',
      'holds (with seed=*)',
      'parses 550e8400-e29b-41d4-a716-446655440000',
    ]);
    expect((await suite.run()).code).toBe(0);
    expect((await suite.write({ 'a.test.js': source + fails('creates twice') }).run()).output).toContain(
      'RED: 1 unexpected failure',
    );
  });

  test('two branches each accept a failure, and git’s union merge means both [either]', async () => {
    const suite = await accepted(runner, {
      'a.test.js': fails('A'),
      '.gitattributes': `${EXPECTATIONS} merge=union\n`,
      '.gitignore': '.cache\nnode_modules\n',
    });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
        cwd: suite.dir,
        stdio: 'pipe',
      });
    const commit = () => [git('add', '-A'), git('commit', '-m', 'step')];
    git('init', '-b', 'main');
    commit();
    for (const name of ['b', 'c']) {
      git('checkout', '-b', name, 'main');
      await suite.write({ [`${name}.test.js`]: fails(name) }).run();
      await suite.cli(['accept']);
      commit();
    }
    git('merge', '--no-edit', 'b');
    const { code, output } = await suite.run();
    expect([code, output]).toEqual([0, expect.stringContaining('3 known failures')]);
    expect((await suite.cli(['lint', '--fix'])).code).toBe(0);
    expect(suite.read().match(/\w(?=\.test)/g)).toEqual(['a', 'b', 'c']);
  });

  test('accept here keeps the entries of another system [either]', async () => {
    const other = 'ERROR(os=aix) a.test.js > A  # theirs\nFAIL(os=aix) a.test.js > only there\n';
    const suite = await accepted(runner, {
      'a.test.js': passes('A') + passes('B'),
      [EXPECTATIONS]: `${other}FAIL(os=aix|${process.platform}) a.test.js > B  # both\n`,
    });
    expect(suite.read()).toBe(`${other}FAIL(os=aix)        a.test.js > B  # both\n`);
  });

  test('an entry counts on the day before and the day of until, and is expired the day after [either]', async () => {
    const suite = project(runner, {
      'a.test.js': fails('A'),
      [EXPECTATIONS]: 'FAIL(until=2027-03-01) a.test.js > A',
      'clock.cjs': `globalThis.Date = class extends Date { constructor(...args) { super(...(args.length ? args : [process.env.NOW])); } };`,
    });
    const at = (NOW) =>
      suite.run([], { env: { NOW, TZ: 'Pacific/Kiritimati', NODE_OPTIONS: '--require ./clock.cjs' } });
    expect((await at('2027-02-28T12:00:00Z')).code).toBe(0);
    expect((await at('2027-03-01T23:59:00Z')).code).toBe(0);
    const { code, output } = await at('2027-03-02T00:01:00Z');
    expect([code, output]).toEqual([
      1,
      expect.stringContaining('Its entry expired after 2027-03-01: test-expectations.txt:1'),
    ]);
  });
});
