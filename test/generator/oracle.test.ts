import { describe, expect, test } from 'vitest';
import { drawTrial, settled } from './model/trial.js';
import { controlOf } from './oracle/control.js';
import { listedAs } from './oracle/listing.js';
import { checkAccept, checkGate } from './oracle/oracle.js';
import { filesOf } from './render/files.js';
import { shrink } from './run/shrink.js';

const entry = (outcome, id, conditions = []) => ({ outcomes: [outcome], id, conditions });
const failing = (title) => ({ title, hooks: [], fault: { kind: 'assertion' } });
const project = (name, children, entries = [], hooks = []) => ({
  name,
  files: [{ name: 'a.test.js', hooks, children }],
  entries,
});
const trialOf = (...projects) => ({ runner: 'vitest4', way: 'plugin', packed: projects.length > 1, projects });
const run = (...redProjects) => {
  const red = redProjects.length > 0;
  return { red, summaryRed: red, witnessed: true, redProjects };
};

describe('a pack', () => {
  const pack = trialOf(project('p0', [failing('adds')]), project('p1', [failing('adds')]));

  test('shows a wrongly green project beside a red one', () => {
    expect(checkGate(pack, run('p0', 'p1'), run('p0'))).toEqual([{ law: 'falseGreen', project: 'p1' }]);
  });

  test('shows a wrongly red project beside a red one', () => {
    expect(checkGate(pack, run('p0'), run('p0', 'p1'))).toEqual([{ law: 'falseRed', project: 'p1' }]);
  });

  test("must have the exit code that its projects' verdicts add up to", () => {
    const lowered = { ...run('p0'), red: false, summaryRed: false };
    expect(checkGate(pack, run('p0'), lowered)).toEqual([{ law: 'packing' }]);
  });

  test("does not take accept's warning of one project for a warning of another", () => {
    expect(checkAccept(pack, { red: true, warnedOf: ['p0'] }, run('p1'))).toEqual([
      { law: 'acceptSilent', project: 'p1' },
    ]);
  });
});

test('the control mends a listed failure, and neither its namesake nor its hook', () => {
  const hooks = [{ kind: 'afterEach', fault: { kind: 'exception' } }];
  const listed = project('p0', [failing('adds'), failing('adds')], [entry('FAIL', 'p0/a.test.js > adds')], hooks);
  const source = filesOf(controlOf(settled(trialOf(listed))))['p0/a.test.js'];
  expect(source.match(/TypeError|test\(|toBe/g)).toEqual(['TypeError', 'test(', 'test(', 'toBe']);
});

test.each([
  ['p0/a.test.js > adds', ['PASS']],
  ['p0/a.test.js > adds <2>', ['ERROR']],
  ['p0/b.test.js > adds', ['FAIL']],
  ['p0/a.test.js > <load>', []],
])('the closest entry that holds decides for %s', (id, outcomes) => {
  const entries = [
    entry('FAIL', 'p0/*'),
    entry('ERROR', 'p0/a.test.js > *'),
    entry('PASS', 'p0/a.test.js > adds'),
    entry('SKIP', 'p0/b.test.js > adds', [['runner', 'jest']]),
  ];
  expect(listedAs(trialOf(), { entries }, id, 'one')).toEqual(outcomes);
});

test('a seed always gives the same files', () => {
  expect(filesOf(drawTrial(7))).toEqual(filesOf(drawTrial(7)));
  expect(filesOf(drawTrial(7))).not.toEqual(filesOf(drawTrial(22)));
});

test('shrinking leaves only what the failure needs', async () => {
  const fails = (trial) => Object.values(filesOf(trial)).some((text) => text.includes('afterAll('));
  const { projects } = await shrink(drawTrial(3), fails);
  expect(projects).toMatchObject([{ entries: [], files: [{ children: [{}] }] }]);
  expect(JSON.stringify(projects).match(/"kind":"\w+"/g)).toEqual(['"kind":"afterAll"']);
});
