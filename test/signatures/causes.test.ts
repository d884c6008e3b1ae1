import { expect, test } from 'vitest';
import { describeOn, testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS, JESTS, NODE_22, project } from '../support/project.js';

const source = `const failed = (why) => new Error('fetch failed', { cause: new TypeError(why) });
test('chain', () => { throw new Error('no user', { cause: failed('refused') }); });
test('said already', () => { throw new Error('no user: refused', { cause: new Error('refused') }); });
test('thrown', () => { expect(() => { throw new RangeError('too far'); }).not.toThrow(); });
test('unlike', () => { expect({ a: 1, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8, i: 9 }).toEqual(undefined); });
test('space', () => { expect('a long enough first line of a text \\nand a second').toBe('a long enough first line of a text\\nand a second'); });
test('list', () => { throw Object.assign(new Error('[\\n  {\\n    "code": "too_big"\\n  }\\n]'), { name: 'ZodError' }); });
describe('one', () => { beforeAll(() => { throw failed('refused'); }); test('t', () => {}); });
describe('two', () => { beforeAll(() => { throw failed('reset'); }); test('t', () => {}); });
`;

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test('a cause tells what was thrown, and what led to it', async () => {
    const suite = project(runner, { 'a.test.js': source });
    await suite.run();
    const results = suite.results();
    const note = (title, name = 'qmtest.cause') => results[`a.test.js > ${title}`].annotations[name];
    expect(note('chain')).toBe('No user, caused by TypeError: refused.');
    expect(note('chain', 'qmtest.exception')).toBe(
      'Error: no user\nCaused by Error: fetch failed\nCaused by TypeError: refused',
    );
    expect(note('said already')).toBe('No user: refused.');
    expect(note('thrown')).toContain('RangeError: too far');
    expect(note('unlike')).toMatch(/^Expected undefined, received \{ ?"a": 1, /);
    expect(note('space')).toMatch(/^Expected "a long .* text", received "a long .* text "\.$/);
    expect(note('list')).toBe('ZodError: [ { "code": "too_big" } ].');
    expect(note('one > <beforeAll>')).toBe('Fetch failed, caused by TypeError: refused.');
    expect(note('one > <beforeAll>', 'qmexpect.signature')).not.toBe(note('two > <beforeAll>', 'qmexpect.signature'));
  });
});

testOn(JESTS)(
  '%s: a cause is signed alike under Node 20 and 22, and an entry from before that still fits',
  { tags: ['more'] },
  async (runner) => {
    const suite = project(runner, {
      'a.test.js': `test('a', () => { throw new Error('a', { cause: new TypeError('e1') }); });`,
      [EXPECTATIONS]: 'ERROR(sig=s03e4b8)  a.test.js > a\n',
    });
    for (const node of [process.execPath, NODE_22]) {
      const { code, output } = await suite.run([], { node, env: { QMEXPECT_FAIL_ON: 'changed' } });
      expect(code, output).toBe(0);
      expect(suite.results()['a.test.js > a'].annotations['qmexpect.signature']).toBe('sb06b7d');
    }
  },
);
