/** A report names the error that started it, and says what to do where no entry helps. */
import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { plain } from '../launch/sample.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, fails, passes, project } from '../support/project.js';

testOn(BOTH_RUNNERS)(
  '%s: a failed beforeEach is the cause, a listed test gets no snapshot, and SKIP does not stop a load',
  async (runner) => {
    const p = project(runner, {
      'hooks.test.js': `beforeEach(() => { throw new Error('no server'); }); afterEach(() => { throw new Error('nothing to stop'); }); ${passes('t')}`,
      'snap.test.js': `test('listed', () => { expect('wrong').toMatchSnapshot(); expect(1).toBe(2); }); test('other', () => expect('right').toMatchSnapshot());`,
      'load.test.js': `throw new Error('no module');`,
      [EXPECTATIONS]: 'FAIL snap.test.js > listed\nSKIP load.test.js > *\n',
    });
    const { output } = await p.run(['-u']);
    expect(p.results()['hooks.test.js > t'].annotations['qmtest.cause']).toBe('The beforeEach hook failed: No server.');
    expect(p.read('__snapshots__/snap.test.js.snap').match(/wrong|right/g)).toEqual(['right']);
    expect(output).toContain('SKIP keeps tests from running, but not their file from loading.');
  },
);

testOn(BOTH_RUNNERS)(
  '%s: an error outside a test comes with the SKIP line of the test that was running',
  async (runner) => {
    const stray = `test('strays', () => new Promise((done) => { setTimeout(() => { throw new Error('late'); }); setTimeout(done, 100); }));`;
    const p = project(runner, { 'a.test.js': stray + passes('works') });
    const [line] = /SKIP +a\.test\.js > strays.*/.exec((await p.run()).output);
    expect((await p.write({ [EXPECTATIONS]: line }).run()).code).toBe(0);
  },
);

test("vitest4: an assertion's label is part of its signature, and an entry from before that still holds", async () => {
  const source = (label) => `test('t', () => expect(false${label && `, '${label}'`}).toBe(true));`;
  const p = project('vitest4', { 'a.test.js': source('check b') });
  const verdictWith = async (label) => {
    await p.write({ 'a.test.js': source(label) }).run();
    return JSON.parse((await p.cli(['summarize', '--json'])).stdout).unexpected[0]?.verdict ?? 'expected';
  };
  await verdictWith('');
  await p.cli(['accept']);
  expect(await verdictWith('check b')).toBe('expected');
  await p.cli(['accept']);
  expect(p.read()).toMatch(/sig=u\w{6}\)/);
  expect(await verdictWith('check c')).toBe('changed');
  expect(await verdictWith('')).toBe('changed');
});

test('jest30: why finds the commit that broke a test while it was skipped', { tags: ['more'] }, async () => {
  const p = plain('jest30', { 'a.test.js': passes('t') + passes('other'), '.gitignore': '.cache', [EXPECTATIONS]: '' });
  const commit = (message, files) =>
    execSync(`git init -qb main; git add .; git -c user.name=t -c user.email=t@example.com commit -qm ${message}`, {
      cwd: p.write(files).dir,
      stdio: 'ignore',
    });
  commit('Start', {});
  commit('Skip', { [EXPECTATIONS]: 'SKIP a.test.js > t\n' });
  commit('Break', { 'a.test.js': fails('t') + passes('other') });
  commit('Unskip', { [EXPECTATIONS]: '' });
  await p.cli(['run']);
  expect((await p.cli(['why'])).stdout).toContain('broke it: Break');
});

const junit = (name, body, suite = '') =>
  `<testsuites><testsuite name="s" ${suite}><testcase classname="${name}" name="adds">${body}</testcase></testsuite></testsuites>`;
const verdictsOf = async (p, ...files) =>
  JSON.parse((await p.cli(['summarize', '--json', ...files])).stdout).unexpected.map(({ verdict }) => verdict);

test('a JUnit message that only repeats the title gives way to the text below it', async () => {
  const failing = (text) => junit('c', `<failure message="adds">${text}\n    at a.js:1:1</failure>`);
  const p = project('jest30', { 'one.xml': failing('Expected 3'), 'two.xml': failing('Expected 4') });
  expect((await p.cli(['accept', 'one.xml'])).stdout).toContain('Expected 3.');
  expect(await verdictsOf(p, 'two.xml')).toEqual(['changed']);
});

test('JUnit files of two nights that disagree make a flaky entry', async () => {
  const night = (day, body) => junit('c', body, `timestamp="2026-03-0${day}T02:00:00"`);
  const p = project('jest30', { 'one.xml': night(1, '<failure message="no"/>'), 'two.xml': night(2, '') });
  await p.cli(['accept', 'one.xml', 'two.xml']);
  expect(p.read()).toMatch(/^FAIL\|PASS\S* +s > c > adds$/m);
});

test("WebdriverIO's entries hold after an update of the browser, and so do those that have its version", async () => {
  const under = (version) => junit(`chrome.${version}.linux.Cart`, '<failure message="no"/>');
  const p = project('jest30', { 'one.xml': under('120_0_6099_109'), 'two.xml': under('121_0_6167_85') });
  await p.cli(['accept', 'one.xml']);
  expect(await verdictsOf(p, 'two.xml')).toEqual([]);
  p.write({ [EXPECTATIONS]: 'FAIL s > chrome.120_0_6099_109.linux.Cart > adds\n' });
  expect(await verdictsOf(p, 'two.xml')).toEqual([]);
});

test("Vitest 1's report has plain ids, and an entry with its blank title still holds", async () => {
  const p = project('jest30', { 'a.test.js': '' });
  const tests = [{ ancestorTitles: [''], title: 't', status: 'failed', failureMessages: ['Error: no'] }];
  p.write({
    'r.json': JSON.stringify({
      numTotalTestSuites: 1,
      success: false,
      testResults: [{ name: p.path('a.test.js'), assertionResults: tests }],
    }),
  });
  await p.cli(['accept', 'r.json']);
  expect(p.read()).toMatch(/ a\.test\.js > t$/m);
  expect(await verdictsOf(p.write({ [EXPECTATIONS]: 'ERROR a.test.js > <empty> > t\n' }), 'r.json')).toEqual([]);
});
