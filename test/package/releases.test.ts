import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BOTH_RUNNERS, EXPECTATIONS, project } from '../support/project.js';

const RELEASES = resolve('test/data/releases');

describe.each(readdirSync(RELEASES))('the files of release %s', (release) => {
  const read = (name) => readFileSync(`${RELEASES}/${release}/${name}`, 'utf8');
  const files = { 'cart.test.js': read('cart.js'), [EXPECTATIONS]: read('expectations.txt') };

  test.each(BOTH_RUNNERS)('open whole, and their signatures still hold under %s', async (runner) => {
    const suite = project(
      runner,
      { ...files, 'old.jsonl': read(runner.replace(/\d+$/, '.jsonl')) },
      { gate: { failOn: 'all' } },
    );
    const green = { code: 0, stdout: expect.stringContaining('3 known failures, 0 without a reason') };
    expect(await suite.run()).toMatchObject(green);
    expect(await suite.cli(['summarize', 'old.jsonl', '--fail-on', 'all', '-o', 'copy.jsonl'])).toMatchObject(green);
    expect(suite.read('copy.jsonl')).toBe(suite.read('old.jsonl'));
  });
});
