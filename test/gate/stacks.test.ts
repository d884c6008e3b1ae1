import { expect } from 'vitest';
import { testOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, JESTS, project } from '../support/project.js';

testOn(JESTS)('%s prints a failure that stays as it does without the gate', async (runner) => {
  const files = {
    'a.test.js': `${fails('known')}describe('suite', () => { ${fails('new')} test('errs', () => { null.x; }); });`,
    'c.test.js': `test('throws', () => { throw 'text'; });`,
    'b.test.js': `test('chained', () => { throw new Error('outer', { cause: new Error('inner') }); });`,
    [EXPECTATIONS]: 'FAIL a.test.js > known\n',
  };
  const blocks = ({ stderr }) => stderr.match(/^ {2}● (?!known)[^]*?(?=\n+(?: {2}●|FAIL|Test Suites))/gm).sort();
  const [plain, gated] = await Promise.all([false, {}].map((gate) => project(runner, files, { gate }).run(['-i'])));
  expect(blocks(plain)).toHaveLength(4);
  expect(blocks(gated)).toEqual(blocks(plain));
  expect(gated.stderr).not.toContain('● known');
});
