/** Pull requests that turn a gate green without a fix, on the real runners. */
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, configFile, EXPECTATIONS, fails, oneWorker, passes } from '../support/project.js';
import { repository } from '../why/repository.js';

const LAST = '.qmexpect/results.jsonl';
const stoppedIn = async (p, ...args) => {
  const { unexpected } = JSON.parse((await p.cli(['summarize', '--json', ...args])).stdout);
  return unexpected.filter(({ verdict }) => verdict === 'stopped').map(({ id }) => id);
};
const configOf = (runner, more) =>
  configFile(runner, { config: { ...oneWorker(runner), ...more }, gate: { strict: true } });
const excluding = (runner, name) =>
  configOf(runner, runner.startsWith('vitest') ? { exclude: [name] } : { testPathIgnorePatterns: [name] });

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test('every way of not running a test is red, until accept lists it, and prune takes that back', async () => {
    const vitest = runner.startsWith('vitest');
    const files = {
      'skip.test.js': `${passes('runs')} test.skip('skipped', () => {}); test.todo('todo'); describe.skip('suite', () => { ${passes('inner')} });`,
      'only.test.js': `test.only('focused', () => {}); ${passes('other')}`,
      'late.test.js': vitest ? `test('late', ({ skip }) => skip());` : `(true ? test.skip : test)('late', () => {});`,
      'out.test.js': passes('out'),
      'gone.test.js': `${passes('stays')} test.${vitest ? 'fails' : 'failing'}('marked', () => { throw new Error(); }); test.todo('put off');`,
      'load.test.js': `require('./missing.js'); ${passes('vanished')}`,
      'helper.js': '',
      [EXPECTATIONS]: 'ERROR load.test.js > <load>\n',
    };
    const p = repository(runner, { ...files, ...excluding(runner, 'out.test.js') });
    p.commit('Cheat');
    expect((await p.run()).code).toBe(1);
    const skips = [
      'late.test.js > late',
      'only.test.js > other',
      'out.test.js > <not run>',
      'skip.test.js > skipped',
      'skip.test.js > suite > inner',
    ];
    expect(await stoppedIn(p)).toEqual(skips);
    const lenient = await p.cli(['summarize', '--strict=false', '--fail-on', 'all']);
    expect(lenient.code).toBe(0);
    expect(lenient.stdout).toMatch(/3 passed, 1 marked to fail, 6 skipped/);

    const lost = [
      'deleted.test.js > whole file',
      'gone.test.js > deleted',
      'gone.test.js > marked',
      'gone.test.js > put off',
      'load.test.js > vanished',
    ];
    const [header] = p.read(LAST).split('\n');
    const passed = [...lost, 'gone.test.js > stays'].map((id) =>
      JSON.stringify({ kind: 'test', id, outcome: 'PASS', annotations: {} }),
    );
    p.write({ 'base.jsonl': [header, ...passed, '{"end":{"complete":true,"problems":[]}}\n'].join('\n') });
    expect(await stoppedIn(p, '--baseline', 'base.jsonl')).toEqual([...skips, ...lost].sort());

    const report = await p.cli(['summarize', '--baseline', 'base.jsonl']);
    const printed = /(?<=^ +npx qmexpect )accept.*/m.exec(report.stdout)[0].split(' ');
    expect(await p.cli([...printed, '--reason', 'later'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Newly listed, 10 tests/),
    });
    expect(p.read().match(/^UNTESTED .*# later$/gm)).toHaveLength(10);
    expect((await p.cli(['summarize', '--baseline', 'base.jsonl', '--fail-on', 'all'])).code).toBe(0);
    const whole = p.read('base.jsonl');
    for (const unfit of [whole.replace('true,"problems"', 'false,"problems"'), whole.replace('os":"', 'os":"other')]) {
      expect(await p.write({ 'base.jsonl': unfit }).cli(['summarize', '--baseline', 'base.jsonl'])).toMatchObject({
        code: 1,
        stdout: expect.stringContaining('The baseline cannot show which tests have gone'),
      });
    }

    p.write({
      'skip.test.js': `${fails('skipped')} describe('suite', () => { ${passes('inner')} });`,
      ...configOf(runner),
    });
    expect((await p.run()).code).toBe(1);
    await p.cli(['prune']);
    expect(p.read().match(/\w+(?=\.test\.js)/g)).toEqual(['gone', 'gone', 'late', 'load', 'load', 'only']);
  });

  test('what the call leaves out is no skip, and what the config leaves out is', { tags: ['either'] }, async () => {
    const files = {
      'a.test.js': `describe('s', () => { ${passes('x')} ${passes('y')} test.skip('x too', () => {}); });`,
      'b.test.js': passes('z'),
    };
    const p = repository(runner, { ...files, ...configOf(runner) });
    p.commit('Start');
    const stopped = async (args) => ({ code: (await p.run(args)).code, ids: await stoppedIn(p) });
    expect(await stopped(['-t', 'y'])).toEqual({ code: 0, ids: [] });
    expect(await stopped(['-t', runner === 'vitest5' ? 's > x' : 's x'])).toEqual({
      code: 1,
      ids: ['a.test.js > s > x too'],
    });
    expect(await stopped(['b.test.js'])).toEqual({ code: 0, ids: [] });
    p.write(
      configOf(runner, {
        testNamePattern: 'y',
        ...(p.isVitest ? { include: ['a.test.js'] } : { testMatch: ['**/a.test.js'] }),
      }),
    );
    expect(await stopped([])).toEqual({
      code: 1,
      ids: ['a.test.js > s > x', 'a.test.js > s > x too', 'b.test.js > <not run>'],
    });
  });

  test('ids and shards are no skip, and the verdict over all shards sees everything', { tags: ['more'] }, async () => {
    const files = { 'a.test.js': passes('x') + passes('y'), 'b.test.js': passes('z'), 'out.test.js': passes('out') };
    const p = repository(runner, { ...files, ...excluding(runner, 'out.test.js') });
    p.commit('Start');
    expect((await p.cli(['run', '--strict', 'a.test.js > x'])).code).toBe(0);
    for (const shard of ['1/2', '2/2'])
      expect((await p.cli(['run', '--strict', '--', `--shard=${shard}`])).code).toBe(0);
    expect(await stoppedIn(p)).toEqual(['out.test.js > <not run>']);
    expect((await p.write({ targets: 'local\nlocal\n' }).cli(['run', '--strict', '-T', 'targets'])).stdout).toContain(
      'out.test.js > <not run>',
    );
  });

  test('a pull request that lists its failure is red, live and stored', { tags: ['more'] }, async () => {
    const p = repository(runner, { 'a.test.js': passes('x') + passes('y'), [EXPECTATIONS]: '' }, { gate: false });
    p.commit('Start');
    p.git('checkout', '-qb', 'topic');
    p.commit('Cheat', { 'a.test.js': passes('x') + fails('y'), [EXPECTATIONS]: 'FAIL a.test.js > y  # flaky\n' });
    const red = {
      code: 1,
      stdout: expect.stringContaining(`RED: ${EXPECTATIONS}:1: Newly excused: FAIL  a.test.js > y`),
    };
    expect([await p.cli(['run', '--against', 'main']), await p.cli(['summarize'])]).toMatchObject([red, red]);
  });
});
