import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { EXPECTATIONS, fails, project, VITESTS } from '../support/project.js';

const HANGS = `test('hangs', () => { for (;;); });\n`;

/** A listed failure and a SKIP are green, and a new failure is red at its own line. */
async function expectGated(suite, name, args) {
  suite.write({ [EXPECTATIONS]: `FAIL ${name} > known\nSKIP ${name} > hangs\n` });
  const green = await suite.run(args);
  expect(green.code, green.output).toBe(0);
  expect(green.output).toContain('1 known failure');
  const source = suite.read(name);
  const red = await suite.write({ [name]: source + fails('new') }).run(args);
  expect(red.code).toBe(1);
  expect(red.output).toContain(`at ${name}:${source.split('\n').length}:`);
}

describeOn(VITESTS)('%s', (runner) => {
  for (const pool of ['threads', 'vmThreads', 'vmForks'])
    test(`the ${pool} pool is gated`, { tags: pool === 'threads' ? [] : ['more'] }, async () => {
      await expectGated(project(runner, { 'a.test.js': fails('known') + HANGS }), 'a.test.js', [`--pool=${pool}`]);
    });
});

test('Jest with ts-jest and jsdom is gated, at the lines of the TypeScript source', { tags: ['more'] }, async () => {
  const source = `declare const test: any, expect: any;
interface Shifts {
  lines: number;
}
test('has a page', () => { expect(document.body.tagName).toBe('BODY'); });
${fails('known')}${HANGS}`;
  const config = { preset: 'ts-jest', testEnvironment: 'jsdom' };
  const suite = project(
    'jest30',
    { 'a.test.ts': source, 'tsconfig.json': '{ "compilerOptions": { "types": [], "esModuleInterop": true } }' },
    { config },
  );
  await expectGated(suite, 'a.test.ts');
  expect(suite.outcomes()['a.test.ts > has a page']).toBe('PASS');
});
