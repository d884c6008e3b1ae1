/**
 * A Playwright project, drawn from a seed. It has a model of its own, since a failure there ends its worker, no entry
 * stands for a hook, and tests can depend on each other. Failures that an entry lists have `listed`.
 */
import { PLAYWRIGHTS } from '../../support/start.js';
import { random } from '../model/random.js';

/** How a test's own body fails, and the outcome that the docs promise for it. */
export const FAILURES = {
  assertion: ['FAIL', 'expect(1).toBe(2);'],
  soft: ['FAIL', 'expect.soft(1).toBe(2); expect.soft(3).toBe(4);'],
  inStep: ['FAIL', "await test.step('step', async () => { await pause(1); expect([1]).toEqual([2]); });"],
  polled: ['FAIL', 'await expect.poll(() => 1, { timeout: 50 }).toBe(2);'],
  exception: ['ERROR', "throw new TypeError('broken');"],
  notAnError: ['ERROR', "throw 'broken';"],
  aggregate: ['ERROR', "throw new AggregateError([new Error('one'), new Error('two')]);"],
  timeout: ['ERROR', 'test.setTimeout(1); await new Promise(() => {});'],
};

const OF_SUITE = ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'];
const OF_TEST = [
  'fixtureSetup',
  'fixtureTeardown',
  'workerSetup',
  'workerTeardown',
  'rejection',
  'uncaught',
  'kill',
  'exit',
  'marked',
];
const OF_RUN = ['globalSetup', 'globalTeardown', 'objector', 'load', 'only'];

function drawSuite(dice, title, depth) {
  const child = (index) =>
    depth < 1 && dice.chance(0.4)
      ? drawSuite(dice, `suite ${index}`, depth + 1)
      : { title: `test ${index}`, mode: dice.maybe(0.08, dice.pick(['skip', 'fixme', 'runtime'])) };
  return { title, mode: dice.maybe(0.25, 'serial'), hooks: [], children: dice.some(1, 2 + depth, child) };
}

/** Every test, with its id and the file and suites around it. */
function testsOf({ files }) {
  const visit = (node, around) =>
    node.children
      ? node.children.flatMap((child) => visit(child, [...around, node]))
      : { node, around, id: [...around, node].map(({ title }) => title).join(' > ') };
  return files.flatMap((file) => visit(file, []));
}

function list(dice, trial, { node, id }, astray) {
  const [outcome] = FAILURES[node.fault.kind];
  const entry = { outcomes: dice.pick([outcome, outcome, outcome, `${outcome}|PASS`, 'FAIL|ERROR', 'SKIP']), id };
  if (dice.chance(0.2)) entry.id = `${id}*`;
  if (dice.chance(0.2)) entry.condition = 'runner=playwright';
  const miss = [
    { outcomes: outcome === 'FAIL' ? 'ERROR' : 'FAIL' },
    { condition: 'until=2001-01-01' },
    { condition: 'project=webkit' },
  ];
  if (astray) Object.assign(entry, dice.pick(miss));
  else node[entry.outcomes === 'SKIP' ? 'skipped' : 'listed'] = true;
  trial.entries.push(entry);
}

export function drawTrial(seed) {
  const dice = random(`playwright/${seed}`);
  const trial = {
    runner: PLAYWRIGHTS[seed % PLAYWRIGHTS.length],
    way: dice.pick(['reporter', 'reporter', 'last', 'run', 'script']),
    retries: dice.maybe(0.35, 1),
    failOnFlakyTests: dice.maybe(0.3),
    fullyParallel: dice.maybe(0.3),
    browsers: dice.maybe(0.12),
    flag: dice.maybe(0.35, dice.pick(['-x', '--repeat-each=2', '--workers=2', '--grep=test 0', 'shards'])),
    entries: [],
  };
  const names = ['a.test.js', ...(dice.chance(0.2) ? ['b.test.js'] : []), ...(dice.chance(0.2) ? ['c.setup.js'] : [])];
  trial.files = names.map((name) => drawSuite(dice, name, 0));
  const tests = testsOf(trial);
  const fault = (kinds) => ({ kind: dice.pick(kinds), firstTry: dice.maybe(trial.retries ? 0.3 : 0) });

  const listed = [...new Set(dice.some(1, 2, () => dice.pick(tests)))];
  for (const test of listed) {
    test.node.fault = fault(Object.keys(FAILURES));
    list(dice, trial, test, false);
  }
  // At most one more fault, mostly at a listed test. A second would keep the run red where the first is wrongly excused.
  const near = dice.pick(dice.chance(0.75) ? listed : tests);
  const healthy = tests.filter(({ node }) => !node.fault);
  const how = dice.pick(['none', 'none', 'none', 'body', 'body', 'suite', 'suite', 'test', 'test', 'test', 'run']);
  if (how === 'body' && healthy.length > 0) {
    const test = dice.pick(healthy);
    test.node.fault = fault(Object.keys(FAILURES));
    if (dice.chance(0.5)) list(dice, trial, test, true);
  }
  const statement = dice.pick(['assertion', 'soft', 'exception']);
  if (how === 'suite') dice.pick(near.around).hooks.push((trial.other = { ...fault(OF_SUITE), statement }));
  if (how === 'test')
    near.node.around = trial.other = { ...fault(OF_TEST), statement: statement.replace('soft', 'exception') };
  if (how === 'run') trial.other = { kind: dice.pick(OF_RUN) };
  // The widest entry that there is must not excuse it.
  if (trial.other && near.node.listed)
    for (const entry of trial.entries) if (entry.id.startsWith(near.id)) entry.outcomes = 'FAIL|ERROR|PASS';
  // A test that is marked to fail has nothing to mend, and passing is what is red about it.
  if (near.node.around?.kind === 'marked') delete near.node.fault;
  return trial;
}

/** Whether the gate may be red beside a green control, as docs/playwright.md says. */
export function mayStayRed(trial) {
  const tests = testsOf(trial);
  const blocks = ({ node, around }, index) => {
    const group = node.listed && around.find(({ mode }) => mode === 'serial');
    return group && tests[index + 1]?.around.includes(group);
  };
  const idle = ({ node }) => node.skipped || node.mode;
  return Boolean(trial.other?.firstTry) || tests.some(blocks) || tests.every(idle);
}
