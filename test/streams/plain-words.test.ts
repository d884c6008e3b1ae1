import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const many = (count, name, outcome) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`a.js > ${name} ${index}`, outcome]));

async function report(tests, list, args = [], how = {}) {
  const files = { 'a.js': '', '.qmexpect/results.jsonl': resultsFile(tests), ...(list && { [EXPECTATIONS]: list }) };
  return project('vitest4', files).cli(['summarize', ...args], how);
}

test('one failure in 501 is neither 0% nor leaves 100%, and no figure is zero', async () => {
  const { stdout } = await report({ ...many(500, 'ok', 'PASS'), 'a.js > bad': 'FAIL' }, '# none\n');
  expect(stdout).toMatch(/500 \( 99%\) passed\n +1 \( <1%\) unexpected FAIL\n/);
  expect(stdout).not.toMatch(/\b0\b/);
});

test('a green report has five lines, and tells passed, known and skipped apart', async () => {
  const tests = { ...many(26, 'ok', 'PASS'), ...many(150, 'bad', 'FAIL'), ...many(33, 'off', 'UNTESTED') };
  expect((await report(tests, 'FAIL a.js > bad *  # not built\n')).stdout).toBe(`
26 passed, 33 skipped. 150 known failures.
GREEN: no unexpected failures.
To see the known failures by cause:
  npx qmexpect summarize --known
`);
});

test.each([[{}], [{ GITHUB_ACTIONS: 'true' }]])('a log names a regression once, with the variables %j', async (env) => {
  const { output } = await report({ 'a.js > ok': 'PASS', 'a.js > broke': 'FAIL' }, '# none\n', [], { env });
  // GitHub shows only the message of an annotation in its log.
  expect(output.replace(/^::.*?::/gm, '').match(/broke/g)).toHaveLength(1);
});

test('why is offered before there is a list', async () => {
  expect((await report({ 'a.js > bad': 'FAIL' })).stdout).toMatch(/accept\n\nTo find the cause:\n {2}npx qmexpect why/);
});

test('the full format leaves out our own bookkeeping', async () => {
  const notes = { 'qmexpect.signature.former': 'v000001', 'qmexpect.duration': '3', 'qmtest.target': 'local' };
  const { stdout } = await report({ 'a.js > bad': { outcome: 'FAIL', ...notes, mine: 'kept' } }, '', ['-f', 'full']);
  expect(stdout.match(/qmexpect\.\w+|qmtest\.\w+/g)).toBe(null);
  expect(stdout.includes('kept')).toBe(true);
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  test("a cause keeps the user's words, and gets no line that nobody named", async () => {
    const bare = `test('bare', () => { throw Object.assign(new Error('src/a.ts:42 broke'), { stack: '' }); });`;
    const p = project(runner, { 'a.test.js': `\n\n${bare}`, 'b.test.js': 'throw new Error("no");' });
    const { stdout } = await p.run();
    expect(stdout).toMatch(/a.test.js > bare\n +src\/a.ts:42 broke.\n +at a.test.js\n/);
    expect(stdout).toMatch(/FILES AND HOOKS THAT FAILED -+\n\n +ERROR +b.test.js > <load>/);
  });

  test('a red run that keeps no results offers only a run that does', { tags: ['either'] }, async () => {
    const manifest = JSON.stringify({ qmexpect: { noOutput: true } });
    const p = project(runner, { 'a.test.js': fails('t'), 'package.json': manifest }, { gate: false });
    const commands = [...(await p.cli(['run', '--no-output'])).stdout.matchAll(/npx qmexpect (.*)/g)];
    expect(commands.map(([, args]) => args)).toEqual(['run --no-output=false']);
    await p.cli(commands[0][1].split(' '));
    expect((await p.cli(['accept'])).code).toBe(0);
  });
});
