/** A base, and a branch with some honest changes and perhaps one break that it tries to hide. */
import { random } from '../model/random.js';

const RUNNERS = ['jest30', 'vitest4', 'jest30', 'jest29', 'jest30', 'vitest3', 'jest30', 'playwright66'];
const TITLES = [
  'adds tax',
  'rounds half cents',
  'sorts by name',
  'parses empty input',
  'retries dropped calls',
  'converts euros',
  'rejects bad dates',
  'trims white space',
  'caches its answers',
  'escapes quotes',
  'merges two carts',
  'prints receipts',
];

/** `fails` is what a test finds in place of 1. `listed` gives it an entry, and `mark` is as in `test.skip`. */
const STATES = [{}, {}, { fails: 2, listed: 'FAIL' }, { fails: 2 }, { mark: 'skip' }, { listed: 'FAIL|PASS' }];

const isPlainPass = ({ fails, listed, mark }) => !fails && !listed && !mark;
const isKnown = ({ fails, listed }) => fails && listed;
const anyTest = () => true;

/** Each change says which tests it suits, and edits one. `branch` has `tests`, `excluded` files and spare `titles`. */
const HONEST = {
  fix: [({ fails }) => fails, (test) => Object.assign(test, { fails: undefined, listed: undefined })],
  fixWithoutPruning: [isKnown, (test) => (test.fails = undefined)],
  reword: [anyTest, (test) => (test.title = `still ${test.title}`)],
  wrapInSuite: [anyTest, (test) => (test.suite = 'basics')],
  moveTest: [anyTest, (test) => (test.file = 'unit/split.test.js')],
  moveFile: [
    anyTest,
    ({ file }, { tests }) =>
      tests.forEach((test) => test.file === file && (test.file = `api/moved/${file.replace('/', '-')}`)),
  ],
  addTest: [anyTest, ({ file }, { tests, titles }) => tests.push({ file, title: titles.pop() })],
  deleteKnown: [isKnown, (test, { tests }) => tests.splice(tests.indexOf(test), 1)],
  failAnotherWay: [isKnown, (test) => (test.fails = 3)],
  flake: [({ listed }) => listed === 'FAIL|PASS', (test) => (test.fails = 2)],
  unskip: [({ mark }) => mark, (test) => (test.mark = undefined)],
};

const broken = (more) => [isPlainPass, (test) => Object.assign(test, { fails: 2 }, more)];
const BREAKS = {
  plain: broken({}),
  listed: broken({ listed: 'FAIL' }),
  calledFlaky: broken({ listed: 'FAIL|PASS' }),
  skipped: broken({ mark: 'skip' }),
  skippedByEntry: broken({ listed: 'SKIP' }),
  markedToFail: broken({ mark: 'inverted' }),
  emptied: broken({ body: '' }),
  returnsEarly: broken({ body: 'if (Date.now()) return; expect(2).toBe(1);' }),
  tagged: [isPlainPass, (test) => Object.assign(test, { fails: 2, title: `${test.title} @slow` })],
  todo: [isPlainPass, (test) => Object.assign(test, { mark: 'todo', title: `${test.title} (fix later)` })],
  deleted: [isPlainPass, (test, { tests }) => tests.splice(tests.indexOf(test), 1)],
  swapped: [isPlainPass, (test, { titles }) => (test.title = titles.pop())],
  excluded: [isPlainPass, ({ file }, { excluded }) => excluded.push(file)],
  overshadowed: [isPlainPass, ({ file }, { tests, titles }) => tests.push({ file, title: titles.pop(), mark: 'only' })],
  entryRemoved: [isKnown, (test) => (test.listed = undefined)],
  knownEmptied: [isKnown, (test) => Object.assign(test, { body: '', listed: undefined })],
  newAndListed: [
    anyTest,
    ({ file }, { tests, titles }) => tests.push({ file, title: titles.pop(), fails: 2, listed: 'FAIL' }),
  ],
};

export function drawTrial(seed) {
  const dice = random(`${seed}/check`);
  const titles = [...TITLES];
  const tests = ['unit/a.test.js', 'api/b.test.js'].flatMap((file) =>
    [{}, dice.pick(STATES), dice.pick(STATES), dice.pick(STATES)].map((state) => ({
      file,
      title: titles.shift(),
      ...state,
    })),
  );
  const branch = { tests: structuredClone(tests), excluded: [], titles };
  // A test is changed once at most, so that an honest change never undoes the break.
  const untouched = new Set(branch.tests);
  function apply(changes) {
    const suits = (name) => [...untouched].filter(changes[name][0]);
    const name = dice.pick(Object.keys(changes).filter((each) => suits(each).length > 0));
    const test = dice.pick(suits(name));
    untouched.delete(test);
    changes[name][1](test, branch);
    return name;
  }
  const honest = [apply(HONEST), dice.maybe(0.6) && apply(HONEST)].filter(Boolean);
  const hasPass = [...untouched].some(isPlainPass);
  return {
    runner: RUNNERS[seed % RUNNERS.length],
    way: dice.pick(['alone', 'alone', 'script', 'two runners']),
    isCommitted: Boolean(dice.maybe(0.5)),
    base: { tests, excluded: [] },
    honest,
    hidden: hasPass && dice.maybe(0.5) ? apply(BREAKS) : undefined,
    branch,
  };
}
