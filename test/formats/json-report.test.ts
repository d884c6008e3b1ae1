import { describe, expect, test } from 'vitest';
import { describeOn, testOn } from '../support/each-runner.js';
import { ALL_RUNNERS, BOTH_RUNNERS, JESTS, project } from '../support/project.js';
import { folder, read, readContent } from './files.js';

const FILES = {
  'test/a.test.js': `
    expect.extend({ toBeFine: () => ({ pass: false, message: () => 'not fine', actual: 1, expected: 2 }) });
    describe('a > b', () => {
      test('passes', () => {});
      test('same', () => {});
      test('same', () => expect(1).toBe(2));
      test('throws *', () => { throw new TypeError('in ' + process.cwd() + '/x'); });
      test('custom', () => expect(1).toBeFine());
      test('counts', () => { expect.assertions(1); });
      test.skip('skipped', () => {});
      test.todo('later');
    });`,
  'test/deep/broken.test.js': `throw new Error('no');`,
};

async function reportOf(runner, files) {
  const place = project(runner, files);
  await place.run([place.isVitest ? '--reporter=json' : '--json', '--outputFile=report.json']);
  return place;
}

describeOn(ALL_RUNNERS)('%s', (runner) => {
  test("the report gives the reporter's ids and outcomes, on any machine, and serves as expectations", async () => {
    const place = await reportOf(runner, FILES);
    const live = place.outcomes();
    const { outcomes, header, end, notes } = await read(place, 'report.json');
    expect(Object.keys(live)).toHaveLength(9);
    expect(outcomes).toEqual(live);
    expect(header.annotations['qmexpect.runner']).toEqual(runner.replace(/\d+/, ''));
    expect(end).toEqual({ complete: true, problems: [] });
    expect(notes['test/a.test.js > a \\> b > same <2>']['qmexpect.location']).toMatch(/^test\/a.test.js:6:/);

    const text = place.read('report.json');
    const windows = text.replace(new RegExp(`${place.dir}[\\w./]*`, 'g'), (path) =>
      path.replace(place.dir, 'D:/a/test').replaceAll('/', '\\\\'),
    );
    place.write({ linux: text.replaceAll(place.dir, '/ci/test/app'), windows });
    for (const name of ['linux', 'windows']) expect((await read(place, name)).outcomes).toEqual(live);

    expect((await place.cli(['accept', 'linux'])).code).toBe(0);
    const { code, output } = await place.cli(['summarize', '--fail-on', 'all']);
    expect(code, output).toBe(0);
    if (!place.isVitest) expect(place.read()).toMatch(/sig=s.*throws/);
  });
});

testOn(BOTH_RUNNERS)('%s: a failed hook that no result shows is a problem, even beside a failure', async (runner) => {
  const place = await reportOf(runner, {
    'a.test.js': `
      test('known', () => expect(1).toBe(2));
      describe('s', () => { afterAll(() => { throw new Error('no'); }); test('t', () => {}); });`,
  });
  expect((await read(place, 'report.json')).end.problems).toEqual([expect.stringContaining('when a hook throws')]);
});

testOn(JESTS)(
  "%s: a beforeAll that shows as its tests' failure is a resource, and a stored entry holds",
  async (runner) => {
    const place = await reportOf(runner, {
      'a.test.js': `
      test('passes', () => {});
      describe('all', () => { beforeAll(() => { throw new Error('no'); }); test('t', () => {}); });
      describe('each', () => { beforeEach(() => { throw new Error('no'); }); test('t', () => {}); });`,
    });
    const { outcomes, notes } = await read(place, 'report.json');
    expect(outcomes).toMatchObject({ 'a.test.js > all > t > <beforeAll>': 'ERROR', 'a.test.js > each > t': 'ERROR' });
    const signature = notes['a.test.js > each > t']['qmexpect.signature'];
    const codeUnder = async (more) =>
      (await place.write({ known: `ERROR a.test.js > *\n${more}` }).cli(['summarize', 'report.json', '-O', 'known']))
        .code;
    expect(await codeUnder('')).toBe(1);
    expect(await codeUnder(`ERROR(sig=${signature}) a.test.js > all > t`)).toBe(0);
  },
);

describe('a report', () => {
  const passed = { ancestorTitles: [], title: 't', status: 'passed', failureMessages: [] };
  const report = (more = {}, only = passed) =>
    JSON.stringify({
      numTotalTestSuites: 1,
      success: true,
      testResults: [{ name: '/ci/app/test/a.test.js', assertionResults: [only] }],
      ...more,
    });
  const emptyFile = (status) =>
    report({ testResults: [{ name: '/ci/app/test/a.test.js', status, assertionResults: [] }] });
  const readHere = (text) => read(folder({ 'test/a.test.js': '', report: text }), 'report');

  test('that failed for no reason that it shows is not green', async () => {
    expect((await readHere(report({ success: false }))).end.problems).toEqual([
      expect.stringContaining('the run failed'),
    ]);
  });

  test.each([
    ['was interrupted', report({ wasInterrupted: true })],
    ['lacks a file', report({ numRuntimeErrorTestSuites: 0, numTotalTestSuites: 2 })],
    ['has a file that failed with no test and no error', emptyFile('failed')],
    ['has a test still running', report({}, { ...passed, status: 'pending' })],
  ])('that %s is cut short', async (_, text) => {
    expect((await readHere(text)).end.complete).toBe(false);
  });

  test('that lists a file without tests does not pass it over', async () => {
    expect((await readHere(emptyFile('passed'))).outcomes).toEqual({ 'test/a.test.js > <load>': 'ERROR' });
  });

  test('that counts a failed test which it does not list is not green', async () => {
    expect((await readHere(report({ numFailedTests: 1 }))).end.problems).toEqual([
      'The report counts 1 failed test but shows 0.',
    ]);
  });

  test('does not call a test that was still running skipped', async () => {
    const { notes } = await readHere(report({}, { ...passed, status: 'pending' }));
    expect(notes['test/a.test.js > t']['qmtest.cause']).toBe('The run ended before the test had a result.');
  });

  test('that is truncated is cut short', async () => {
    const text = report();
    for (let size = 1; size < text.length; size++) {
      expect((await readContent(text.slice(0, size))).end.complete, `at ${size}`).toBe(false);
    }
  });

  test('whose files are not here is placed by its node_modules, or else refused', async () => {
    const failureMessages = ['Error: x\n    at run (/ci/app/node_modules/runner/a.js:1:1)'];
    const { outcomes } = await readContent(report({}, { ...passed, status: 'failed', failureMessages }));
    expect(outcomes).toEqual({ 'test/a.test.js > t': 'ERROR' });
    await expect(readContent(report())).rejects.toThrow('none of them is in this project');
  });

  test('with an unknown status is refused', async () => {
    await expect(readHere(report({}, { ...passed, status: 'crashed' }))).rejects.toThrow(
      'not as Vitest or Jest writes it',
    );
  });
});
