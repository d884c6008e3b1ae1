/** Tests get fixed, break, move and are renamed from one run to the next, and the list must follow. */
import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import {
  ALL_RUNNERS,
  BOTH_RUNNERS,
  EXPECTATIONS,
  fails,
  once,
  oneWorker,
  passes,
  project,
} from '../support/project.js';
import { resultsFile } from '../support/runs.js';

async function accept(suite, ...args) {
  const { code, output } = await suite.cli(['accept', ...args]);
  expect(code, output).toBe(0);
  return suite.read();
}

describeOn(ALL_RUNNERS)('%s', (runner) => {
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
    expect((await suite.cli(['prune'])).stdout).toContain('needs no change');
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

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  test('accept after a run filtered by name leaves every other byte, and the skipped tests are counted, not listed', async () => {
    const before = '# ours\r\nfail\ta.test.js > A   # odd spacing\r\n\r\nFAIL a.test.js > C\r\nFAIL b.test.js > D';
    const suite = project(
      runner,
      {
        'a.test.js': passes('A') + fails('Bx') + passes('C'),
        'b.test.js': passes('D'),
        [EXPECTATIONS]: before,
      },
      { config: oneWorker(runner) },
    );
    const { output } = await suite.run(['-t', 'Bx']);
    expect(output).toContain('3 ( 75%) skipped');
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
    expect((await suite.cli(['prune'])).stdout).toContain('2 removed');
    expect(suite.read()).toBe(kept);
  });

  const VOLATILE = `test('creates ' + crypto.randomUUID(), () => { expect(1).toBe(2); });
    test('holds (with seed=' + (Date.now() % 1e6 - 5e5) + ')', () => { expect(1).toBe(2); });
    ${fails('parses 550e8400-e29b-41d4-a716-446655440000')}`;
  const MOVES = `test('moves', () => { null.x; });\n`;
  const named = (title) => `test('${title}', () => { expect(5).toBe(6); });\n`;
  const worded = (value) => `test('A', () => { expect(${value}).toBe(2); });\n`;

  /** One suite, whose failures are accepted on the first of four nights. */
  const nights = once(async () => {
    const suite = project(runner, {}, { config: oneWorker(runner) });
    const night = (source, env) => suite.write({ 'a.test.js': VOLATILE + source }).run([], { env });
    const failOn = async (verdict) => (await suite.cli(['summarize', '--fail-on', verdict])).code;
    await night(worded(1) + named('old') + MOVES);
    const list = await accept(suite, '--reason', 'why', '--until', '2999-01-01', '--when', 'os');

    const inserted = await night(`\n\n${passes('above')}${worded(1)}${named('old')}${MOVES}`, {
      QMEXPECT_FAIL_ON: 'all',
    });
    inserted.list = await accept(suite);

    const retry = suite.isVitest ? `test('t', { retry: 1 },` : `jest.retryTimes(1); test('t',`;
    const flaky = `describe('retried', () => { let tries = 0; ${retry} () => { expect(++tries).toBe(2); }); });`;
    const shaky = await night(worded(3) + named('old') + MOVES + flaky);
    shaky.codes = { flaky: await failOn('flaky'), changed: await failOn('changed') };
    await accept(suite, '--fail-on', 'flaky');
    shaky.codes.accepted = await failOn('all');

    suite.write({ [EXPECTATIONS]: list, 'b.test.js': MOVES });
    const renamed = await night(worded(1) + named('renamed') + `test('creates twice', () => { expect(7).toBe(8); });`);
    renamed.list = await accept(suite);
    return { list, inserted, shaky, renamed };
  });

  test(
    'a renamed or moved test is red, shown as such, and keeps its reason and attributes when accepted',
    { tags: ['either'] },
    async () => {
      const { list, renamed } = await nights();
      expect(renamed.code).toBe(1);
      expect(renamed.output).toContain('Likely renamed from: a.test.js > old');
      expect(renamed.output).toContain('Likely renamed to: b.test.js > moves');
      const moved = list.replace('> old', '> renamed').replace('a.test.js > moves', 'b.test.js > moves');
      const kept = renamed.list.split('\n').filter((line) => !line.includes('creates twice'));
      expect(kept.sort()).toEqual(moved.split('\n').sort());
    },
  );

  test('a test that passes on a retry is flaky, and red only if asked', { tags: ['either'] }, async () => {
    const { code, output, codes } = (await nights()).shaky;
    expect(code).toBe(0);
    expect(output).toContain('PASS, flaky  a.test.js > retried > t');
    expect(codes).toMatchObject({ flaky: 1, accepted: 0 });
  });

  test(
    'a test inserted above changes no entry, and another message is reported as changed',
    { tags: ['either'] },
    async () => {
      const { list, inserted, shaky } = await nights();
      expect(inserted.list).toBe(list);
      expect(shaky.code).toBe(0);
      expect(shaky.output).toContain('XFAIL, changed  a.test.js > A');
      expect(shaky.codes.changed).toBe(1);
    },
  );

  test('a title with a UUID or a seed matches the next run, and nothing wider', { tags: ['either'] }, async () => {
    const { list, inserted, renamed } = await nights();
    expect(list.match(/(?<=a\.test\.js > )(?:creates|holds|parses).*?(?= +#)/g)).toEqual([
      'creates *-*-*-*-*',
      'holds (with seed=*)',
      'parses 550e8400-e29b-41d4-a716-446655440000',
    ]);
    expect(inserted.code, inserted.output).toBe(0);
    expect(renamed.output).toContain('FAIL, expected PASS  a.test.js > creates twice');
    expect(renamed.output).toContain('RED: 2 unexpected failures');
  });

  test(
    'an entry counts on the day before and the day of until, and is expired the day after',
    { tags: ['either'] },
    async () => {
      const until = { before: '03-03', on: '03-02', after: '03-01' };
      const suite = project(runner, {
        'a.test.js': Object.keys(until).map(fails).join(''),
        [EXPECTATIONS]: Object.entries(until)
          .map(([title, day]) => `FAIL(until=2027-${day}) a.test.js > ${title}\n`)
          .join(''),
        'clock.cjs': `globalThis.Date = class extends Date { constructor(...args) { super(...(args.length ? args : [process.env.NOW])); } };`,
      });
      const at = (NOW) => ({ env: { NOW, TZ: 'Pacific/Kiritimati', NODE_OPTIONS: '--require ./clock.cjs' } });
      const { code, output } = await suite.run([], at('2027-03-02T00:01:00Z'));
      expect(code).toBe(1);
      expect(output).toContain('RED: 1 listed failure has an entry that has expired');
      expect(output).toContain('Its entry expired after 2027-03-01: test-expectations.txt:3');
      expect((await suite.run([], at('2027-03-01T23:59:00Z'))).code).toBe(0);
    },
  );
});

describe('on stored results', () => {
  const stored = (files) => project('jest30', { 'a.test.js': '', ...files });

  test('accept of two runs that differ in one test makes only that one a set', async () => {
    const run = (build, sometimes) =>
      resultsFile({ 'a.test.js > always': 'FAIL', 'a.test.js > sometimes': sometimes }, { facts: { build } });
    const suite = stored({ 'good.jsonl': run('good', 'PASS'), 'bad.jsonl': run('bad', 'FAIL') });
    expect((await accept(suite, 'good.jsonl', 'bad.jsonl')).replace(/ +/g, ' ')).toBe(
      '# qmexpect 1\nFAIL a.test.js > always\nFAIL|PASS a.test.js > sometimes\n',
    );
  });

  test('two branches each accept a failure, and git’s union merge means both', async () => {
    const suite = stored({ '.gitattributes': `${EXPECTATIONS} merge=union\n`, '.gitignore': '.qmexpect\n' });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
        cwd: suite.dir,
        stdio: 'pipe',
      });
    const failIn = (...names) =>
      suite.write({
        ...Object.fromEntries(names.map((name) => [`${name}.test.js`, ''])),
        '.qmexpect/results.jsonl': resultsFile(
          Object.fromEntries(names.map((name) => [`${name}.test.js > t`, 'FAIL'])),
        ),
      });
    const commit = () => [git('add', '-A'), git('commit', '-m', 'step')];
    git('init', '-b', 'main');
    await accept(failIn('a'));
    commit();
    for (const name of ['b', 'c']) {
      git('checkout', '-b', name, 'main');
      await accept(failIn('a', name));
      commit();
    }
    git('merge', '--no-edit', 'b');
    const { code, output } = await failIn('a', 'b', 'c').cli(['summarize']);
    expect(code).toBe(0);
    expect(output).toContain('3 known failures');
    expect((await suite.cli(['lint', '--fix'])).code).toBe(0);
    expect(suite.read().match(/\w(?=\.test)/g)).toEqual(['a', 'b', 'c']);
  });

  test('accept here keeps the entries of another system', async () => {
    const other = 'ERROR(os=aix) a.test.js > A  # theirs\nFAIL(os=aix) a.test.js > only there\n';
    const suite = stored({
      '.qmexpect/results.jsonl': resultsFile({ 'a.test.js > A': 'PASS', 'a.test.js > B': 'PASS' }),
      [EXPECTATIONS]: `${other}FAIL(os=aix|linux) a.test.js > B  # both\n`,
    });
    expect(await accept(suite)).toBe(`${other}FAIL(os=aix)        a.test.js > B  # both\n`);
  });
});
