import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { EXPECTATIONS, fails, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const failure = (outcome, cause, more) => ({ outcome, 'qmtest.cause': cause, 'qmtest.target': 'local', ...more });
const files = {
  'cart.js': '',
  [EXPECTATIONS]: [
    'FAIL cart.js > known  # half cents',
    'FAIL cart.js > mended',
    'FAIL(sig=v000001) cart.js > worse',
    'FAIL cart.js > gone',
    'ERROR cart.js > was an error',
  ].join('\n'),
  'run.jsonl': resultsFile({
    'cart.js > adds': 'PASS',
    'cart.js > known': failure('FAIL', 'Expected 1, received 0.'),
    'cart.js > mended': 'PASS',
    'cart.js > worse': failure('FAIL', 'Expected 1, received 9.', { 'qmexpect.signature': 'v000002' }),
    'cart.js > was an error': failure('FAIL', 'Expected 2, received 1.', {
      'qmexpect.location': 'cart.js:12:5',
      'qmexpect.diff': '- Expected\n+ Received\n\n- 2\n+ 1',
      'qmtest.traceback': 'at total (src/cart.js:3:1)\nat cart.js:12:5',
    }),
    'cart.js > <afterAll>': failure('ERROR', 'The cache is busy.'),
  }),
};
const summarize = (args, how, more) =>
  project('vitest4', { ...files, ...more }).cli(['summarize', 'run.jsonl', ...args], how);

test.each(['full', 'brief', 'batch', 'stats'])('the %s format reads as its transcript', async (format) => {
  const { code, stdout } = await summarize(['-f', format]);
  expect(code).toBe(1);
  await expect(stdout).toMatchFileSnapshot(`transcripts/${format}.txt`);
});

test('without expectations the report lists what did not pass, and ends with how to accept it', async () => {
  const { stdout } = await project('vitest4', { 'run.jsonl': files['run.jsonl'] }).cli(['summarize', 'run.jsonl']);
  await expect(stdout).toMatchFileSnapshot('transcripts/first-run.txt');
});

test('the none format prints nothing, and keeps the verdict', async () => {
  expect(await summarize(['-f', 'none'])).toMatchObject({ code: 1, output: '' });
});

test('colour adds to the text and never replaces it', async () => {
  const [plain, coloured] = await Promise.all([
    summarize([]),
    summarize([], { env: { NO_COLOR: undefined, FORCE_COLOR: '1' } }),
  ]);
  expect(coloured.stdout).toContain('\u001b[32m      - 2\u001b[39m');
  expect(stripVTControlCharacters(coloured.stdout)).toBe(plain.stdout);
});

test('a place is given from the current folder, so that a terminal can follow it', async () => {
  const { stdout } = await project('vitest4', { ...files, 'src/x': '' }).cli(['summarize', '../run.jsonl'], {
    cwd: 'src',
  });
  expect(stdout).toContain('at ../cart.js:12:5');
});

test('what a test says cannot move the cursor or pass for a workflow command', async () => {
  const hostile = failure('FAIL', '\u001b[2Jgone\u0007\u009b\n::stop-commands::x\n ##[error]y');
  const { stdout } = await summarize([], {}, { 'run.jsonl': resultsFile({ 'a.js > \u001b]0;t\u0007\r': hostile }) });
  expect(stdout).toContain('gone\\u0007\\u009b');
  expect(stdout).not.toMatch(/(?!\n)\p{Cc}|^\s*::|##\[/mu);
});

test('on a terminal, as the only reporter, it shows progress and the brief format', async () => {
  const suite = project(
    'vitest4',
    { 'a.test.js': passes('fine') + fails('new') },
    { config: { reporters: ['qmexpect/vitest'] }, gate: false },
  );
  // Makes standard output claim to be a terminal, which a pipe otherwise is not.
  const { stdout } = await suite
    .write({ 'tty.cjs': 'process.stdout.isTTY = true;' })
    .exec(['--require', './tty.cjs', suite.bin, 'run']);
  expect(stdout).toContain('\r\u001b[2K  1 done\r');
  expect(stdout.match(/(?<=--- )[A-Z ]+(?= -)/g)).toEqual(['TEST RESULTS', 'TESTS THAT DID NOT PASS', 'STATISTICS']);
});
