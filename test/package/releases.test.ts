import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, oneWorker, project } from '../support/project.js';

const RELEASES = resolve('test/data/releases');

describe.each(readdirSync(RELEASES))('the files of release %s', (release) => {
  const read = (name) => readFileSync(`${RELEASES}/${release}/${name}`, 'utf8');
  const files = { 'cart.test.js': read('cart.js'), [EXPECTATIONS]: read('expectations.txt') };

  testOn(BOTH_RUNNERS)('open whole, and their signatures still hold under %s', async (runner) => {
    const suite = project(
      runner,
      { ...files, 'old.jsonl': read(runner.replace(/\d+$/, '.jsonl')) },
      { gate: { failOn: 'all' }, config: oneWorker(runner) },
    );
    const green = { code: 0, stdout: expect.stringContaining('3 known failures.') };
    expect(await suite.run()).toMatchObject(green);
    expect(await suite.cli(['summarize', 'old.jsonl', '--fail-on', 'all', '-o', 'copy.jsonl'])).toMatchObject(green);
    expect(suite.read('copy.jsonl')).toBe(suite.read('old.jsonl'));
  });

  testOn(BOTH_RUNNERS)('tell a failure that has changed under %s, until accept renews them', async (runner) => {
    const worse = read('cart.js').replace('total: 20', 'total: 21');
    const suite = project(
      runner,
      {
        ...files,
        'cart.test.js': worse,
        'old.jsonl': read(runner.replace(/\d+$/, '.jsonl')),
      },
      { config: oneWorker(runner) },
    );
    await suite.run();
    const verdicts = async (...args) => JSON.parse((await suite.cli(['summarize', '--json', ...args])).stdout).verdicts;
    expect(await verdicts()).toMatchObject({ changed: 1, regression: 0 });
    const { stdout } = await suite.cli(['summarize', '-O', 'old.jsonl']);
    expect(stdout).toMatch(/Before: .*20.*\n[^]*Now: .*21/);

    await suite.cli(['accept']);
    const [own, former] = suite.isVitest ? 'tv' : 'sj';
    const letters = suite.read().match(/(?<=[=|])[a-z](?=[\da-f]{6}\b)/g);
    expect(letters.filter((letter) => letter === own)).toHaveLength(3);
    expect(letters).toHaveLength(6);
    expect(letters.includes(former)).toBe(false);
    expect(await verdicts()).toMatchObject({ changed: 0, regression: 0 });
    // Results of version 0.1 have no signature that the list could now be compared with.
    expect(await verdicts('old.jsonl')).toMatchObject({ changed: release === '0.1' ? 0 : 1, regression: 0 });
  });
});

test("release 0.2's signature of an assertion with a label still holds", { tags: ['vitest4'] }, async () => {
  const read = (name) => readFileSync(`${RELEASES}/0.2/labels/${name}`, 'utf8');
  const files = { 'cart.test.js': read('cart.js'), [EXPECTATIONS]: read('expectations.txt') };
  const suite = project('vitest4', files, { gate: { failOn: 'all' } });
  expect(await suite.run()).toMatchObject({ code: 0, stdout: expect.stringContaining('1 known failure') });
  suite.write({ 'cart.test.js': read('cart.js').replace('the total', 'the tax') });
  expect(await suite.run()).toMatchObject({ code: 1, stdout: expect.stringContaining('XFAIL, changed') });
});

test(
  "release 0.2's script conditions, origins and Playwright signatures still hold",
  { tags: ['playwright66'] },
  async () => {
    const read = (name) => readFileSync(`${RELEASES}/0.2/scripts/${name}`, 'utf8');
    const suite = project('playwright66', {
      'cart.test.js': read('cart.js'),
      [EXPECTATIONS]: read('expectations.txt'),
      'old.jsonl': read('playwright.jsonl'),
    });
    const green = (known) => ({ code: 0, stdout: expect.stringContaining(`${known} known failures`) });
    expect(await suite.cli(['summarize', 'old.jsonl', '--fail-on', 'all'])).toMatchObject(green(3));
    expect(
      await suite.cli(['run', '--fail-on', 'all', '-a', 'script=dollars'], { env: { CURRENCY: 'USD' } }),
    ).toMatchObject(green(2));
  },
);
