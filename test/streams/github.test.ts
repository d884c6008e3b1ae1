import { expect, test } from 'vitest';
import { folder } from '../formats/files.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, project, VITESTS } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

const onGithub = (place, how = {}) => ({
  ...how,
  env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: place.dir, GITHUB_STEP_SUMMARY: place.path('summary.md') },
});
const commandsIn = (text) => text.split('\n').filter((line) => /^\s*::/.test(line));
const failing = (count, notes = {}) =>
  resultsFile(
    Object.fromEntries(
      Array.from({ length: count }, (_, index) => [`a.test.js > ${index}`, { outcome: 'FAIL', ...notes }]),
    ),
  );

testOn(BOTH_RUNNERS)('%s annotates the failing line and the entries, and leaves its JSON whole', async (runner) => {
  const place = project(runner, {
    'a.test.js': `test('known', () => expect(1).toBe(2));\ntest('fixed', () => {});\ntest('new', () => expect(1).toBe(3));`,
    'test-expectations.txt': 'FAIL a.test.js > fixed\nFAIL a.test.js > gone\nFAIL a.test.js > known\n',
    'summary.md': 'Earlier.',
  });
  const { stdout, stderr } = await place.run([place.isVitest ? '--reporter=json' : '--json'], onGithub(place));
  expect(JSON.parse(stdout).numTotalTests).toBe(3);
  expect(commandsIn(stderr)).toEqual([
    expect.stringMatching(
      /^::error title=FAIL%2C expected PASS%3A a.test.js > new,file=a.test.js,line=3,col=\d+::Expected/,
    ),
    expect.stringMatching(/^::warning title=XPASS%3A a.test.js > fixed,file=test-expectations.txt,line=1::/),
    expect.stringMatching(/^::warning title=STALE%3A a.test.js > gone,file=test-expectations.txt,line=2::/),
  ]);
  expect(place.read('summary.md')).toMatch(/^Earlier.\n## qmexpect: red[^]*a.test.js > new/);
});

test.each([
  ['the workspace', '.git/HEAD', 'repo/app/'],
  ['a folder of the workspace', 'repo/.git/HEAD', 'app/'],
])('paths are from the repository, which is %s', async (_, marker, prefix) => {
  const place = folder({
    [marker]: '',
    'repo/app/package.json': '{}',
    'repo/app/test-expectations.txt': 'FAIL a.test.js > fixed\n',
    'repo/app/sub/run': resultsFile({
      'a.test.js > new': { outcome: 'FAIL', 'qmexpect.location': 'a.test.js:4:2' },
      'a.test.js > fixed': 'PASS',
    }),
  });
  const { stderr } = await place.cli(['summarize', 'run'], onGithub(place, { cwd: 'repo/app/sub' }));
  expect(stderr.match(/file=[^,]*/g)).toEqual([`file=${prefix}a.test.js`, `file=${prefix}test-expectations.txt`]);
});

test('it keeps to ten short annotations, whatever the text, and says how many are left out', async () => {
  const place = folder({ run: failing(25, { 'qmtest.cause': `100%\r\n::add-mask::x\u001b[1m${'y'.repeat(9000)}` }) });
  const { stderr } = await place.cli(['summarize', 'run', '--result-stream', 'markdown'], onGithub(place));
  const commands = commandsIn(stderr);
  expect(commands).toHaveLength(11);
  expect(commands[0]).toContain('::100%25%0A:\\:add-mask::xyyy');
  expect(commands[0].length).toBeLessThan(4096 + 100);
  expect(commands[10]).toMatch(/^::notice .*15 more annotations/);
  expect(place.read('summary.md')).toBe(place.read('qmexpect.md'));
});

test('a full summary is left alone, and the run stays green', async () => {
  const full = 'x'.repeat(2 ** 20 - 10);
  const place = folder({ run: resultsFile({ a: 'PASS' }), 'summary.md': full });
  const { code, stderr } = await place.cli(['summarize', 'run'], onGithub(place));
  expect(code).toBe(0);
  expect(place.read('summary.md').length).toEqual(full.length);
  expect(stderr).toContain('The job summary was not written');
});

test('it is silent off GitHub and when turned off', async () => {
  const place = folder({ run: failing(1) });
  const off = ['--result-stream', 'github(annotations=false, summary=false)'];
  expect(commandsIn((await place.cli(['summarize', 'run'])).output)).toEqual([]);
  expect(commandsIn((await place.cli(['summarize', 'run', ...off], onGithub(place))).output)).toEqual([]);
  expect(place.exists('summary.md')).toBe(false);
});

testOn(VITESTS)("%s: a regression is annotated once, and a test's own annotation stays", async (runner) => {
  const place = project(runner, {
    'a.test.js': `test('new', async ({ annotate }) => { await annotate('mine'); expect(1).toBe(3); });`,
  });
  for (const { output } of [await place.run([], onGithub(place)), await place.cli(['run'], onGithub(place))]) {
    expect(commandsIn(output).sort()).toEqual([
      expect.stringMatching(/^::error title=FAIL%3A a.test.js > new,/),
      expect.stringMatching(/^::notice .*::mine$/),
    ]);
  }
});
