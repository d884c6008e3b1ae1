import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, NODE_22, project, start } from '../support/project.js';

test(
  'the demo goes from red to green, and shows a regression that check still sees once it is listed',
  { tags: ['more'] },
  async () => {
    const { code, output } = await start(process.execPath, ['example-project/demo.js']);
    expect(code, output).toBe(0);
    expect(output).toMatch(/RED: 134 [^]*518 passed\. 134 known failures[^]*--- BROKEN BY THIS CHANGE/);
    expect(output.split('\n').length).toBeLessThanOrEqual(70);
    expect(output).toContain('XPASS  test/commonmark.test.js > Entity and numeric character references > example 34');
    expect(output).toContain('FAIL, expected PASS  test/commonmark.test.js > Raw HTML > example 630');
  },
);

describeOn(BOTH_RUNNERS)('under %s, of the example’s 134 signatures', { tags: ['more'] }, (runner) => {
  async function verdicts(change, how) {
    const suite = project(runner, {}, { gate: false });
    suite.write({ [suite.isVitest ? 'vitest.config.mjs' : 'jest.config.cjs']: null, 'node_modules/.keep': '' });
    for (const name of [
      'src',
      'test',
      'test-expectations.txt',
      suite.isVitest ? 'vitest.config.mjs' : 'jest.config.js',
    ]) {
      cpSync(resolve('example-project', name), suite.path(name), { recursive: true });
    }
    for (const name of ['marked', 'commonmark-spec'])
      symlinkSync(resolve('example-project/node_modules', name), suite.path(`node_modules/${name}`), 'junction');
    const file = 'test/commonmark.test.js';
    await suite.write({ [file]: change(readFileSync(suite.path(file), 'utf8')) }).run([], how);
    return JSON.parse((await suite.cli(['summarize', '--json'])).stdout).verdicts;
  }

  test('none moves with the folder, the line numbers, colour or the Node version', async () => {
    const how = { node: NODE_22, env: { NO_COLOR: undefined, FORCE_COLOR: '1' } };
    expect(await verdicts((source) => `\n\n\n${source}`, how)).toMatchObject({ expected: 652, changed: 0 });
  });

  test('all move when the wrong output changes by one character', async () => {
    const worse = (source) =>
      source.replace(
        'expect(render(withTabs(markdown)))',
        `const out = render(withTabs(markdown));\nexpect(out === withTabs(html) ? out : out + '!')`,
      );
    expect(await verdicts(worse)).toMatchObject({ expected: 518, changed: 134 });
  });
});
