import { expect } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { plain } from './sample.js';

const MANY = `describe('all', () => { for (let n = 0; n < 60; n++) 
  test('case ' + n, () => expect(n).toBe(-1)); });
  test('talks', () => console.log('a word from the test'));`;

testOn(ALL_RUNNERS)(
  "%s: the runner's default reporter leaves many failures, and the known ones, to our report",
  async (runner) => {
    const p = plain(runner, { 'a.test.js': MANY });
    const first = await p.cli(['run']);
    expect(first.output).toMatch(/a word from the test[^]*60 failed/);
    expect(first.output.replace(/^--- STATISTICS[^]*|^--- [^]*/m, '').split('\n').length).toBeLessThan(30);

    p.write({ [EXPECTATIONS]: 'FAIL  a.test.js > all > *\nPASS  a.test.js > all > case 7\n' });
    const { output } = await p.cli(['run']);
    expect(output).toMatch(/expect\(n\)/);
    expect(new Set(output.match(/case \d+/g))).toEqual(new Set(['case 7']));

    const chosen = await p.cli(['run', '--', ...(p.isVitest ? ['--reporter=default'] : ['--reporters=default'])]);
    expect(chosen.output).toContain('case 59');
  },
);
