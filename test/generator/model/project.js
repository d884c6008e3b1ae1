/**
 * A project is `{ name, files, entries }`. A file or suite has `hooks` and `children`, and a test has `hooks`. Each of
 * them, and each hook, may have a `fault`: `{ kind, in, when }`.
 */
import { addEntry, addIdleEntry } from './entries.js';
import {
  available,
  FAILURES,
  HOOK_FAILURES,
  HOOKS,
  isVitest,
  LOAD_FAILURES,
  SUITE_TITLES,
  TITLES,
} from './features.js';
import { fileOf, hookId, placesOf, testsOf } from './tree.js';

function healthyFile(dice, trial, name) {
  const hooks = (of, most) => {
    const kinds = available(HOOKS, trial).filter((kind) => HOOKS[kind].of === of);
    return kinds.length > 0 ? dice.some(0, most, () => ({ kind: dice.pick(kinds) })) : [];
  };
  const test = () => ({
    title: dice.pick(Object.keys(TITLES)),
    mode: dice.maybe(0.08, dice.pick(['skip', 'todo'])),
    concurrent: dice.maybe(0.15),
    snapshot: dice.maybe(0.2, dice.pick(['plain', 'hinted'])),
    hooks: hooks('test', 1),
  });
  const suite = (depth) => ({
    title: dice.pick(SUITE_TITLES),
    mode: dice.maybe(0.04, 'skip'),
    concurrent: dice.maybe(isVitest(trial.runner) ? 0.15 : 0),
    hooks: hooks('suite', 2),
    children: children(depth + 1),
  });
  const children = (depth) => dice.some(1, 3, () => (depth < 2 && dice.chance(0.3) ? suite(depth) : test()));
  return { name, retry: dice.maybe(0.2), hooks: hooks('suite', 2), children: children(0) };
}

function fault(dice, trial, kind, whens = []) {
  // These cannot depend on anything: a syntax error is in the text, and a short time limit could also hit a pass.
  if (kind === 'syntax' || kind === 'timeout') return { kind };
  return {
    kind,
    in: dice.maybe(trial.views ? 0.4 : 0, [dice.pick(['one', 'two'])]),
    when: dice.chance(trial.recheck ? 0.5 : 0.2) ? dice.pick(whens) : undefined,
  };
}

/** Each of these breaks something at or around a test, and returns the id and the outcome that would list it. */
const BREAK = {
  body(dice, trial, test) {
    const whens = ['firstTry'];
    if (test.around.at(-1).node.children[0] !== test.node) whens.push('afterNeighbour', 'afterNeighbour');
    if (trial.recheck && !trial.packed) whens.push('firstProcess', 'firstProcess');
    const kind = dice.chance(0.3) ? 'assertion' : dice.pick(available(FAILURES, trial));
    test.node.fault ??= fault(dice, trial, kind, whens);
    return { place: test, id: test.id, outcome: FAILURES[test.node.fault.kind].outcome };
  },
  load(dice, trial, test) {
    const file = fileOf(test);
    file.node.fault = fault(dice, trial, dice.pick(LOAD_FAILURES));
    return { place: file, id: `${file.id} > <load>`, outcome: 'ERROR' };
  },
  suiteHook(dice, trial, test) {
    const [suite, kind] = [dice.pick(test.around), dice.pick(['beforeAll', 'afterAll'])];
    suite.node.hooks.push({ kind, fault: fault(dice, trial, dice.pick(HOOK_FAILURES)) });
    return { place: suite, id: hookId(suite, kind), outcome: 'ERROR' };
  },
  anyHook(dice, trial, test) {
    const kind = dice.pick(available(HOOKS, trial));
    const { hooks } = HOOKS[kind].of === 'test' ? test.node : dice.pick(test.around).node;
    const whens = HOOKS[kind].step === 'test' ? ['firstTry'] : [];
    hooks.splice(dice.between(0, hooks.length), 0, {
      kind,
      fault: fault(dice, trial, dice.pick(HOOK_FAILURES), whens),
    });
  },
  mark(_dice, _trial, test) {
    test.node.mode = 'fails';
  },
  obsoleteSnapshot(_dice, _trial, test) {
    fileOf(test).node.obsolete = true;
  },
};

/**
 * A few listed failures and at most one more fault, which is mostly at a listed test. A second would keep the project
 * red where the first is wrongly excused.
 */
export function drawProject(dice, trial, name) {
  const names = trial.shards || dice.chance(0.2) ? ['a.test.js', 'b.test.js'] : ['a.test.js'];
  const project = { name, files: names.map((file) => healthyFile(dice, trial, file)), entries: [] };
  const tests = testsOf(placesOf(project));
  const listed = dice.some(1, 3, () => dice.pick(tests));

  for (const test of listed) {
    const how = dice.chance(0.8) ? 'body' : dice.pick(['suiteHook', 'suiteHook', 'load']);
    addEntry(dice, trial, project, BREAK[how](dice, trial, test));
  }
  for (const file of trial.broken ? placesOf(project).filter(({ type }) => type === 'file') : []) {
    file.node.fault = { kind: dice.pick(LOAD_FAILURES) };
    project.entries.push({ outcomes: ['ERROR'], id: `${file.id} > <load>`, conditions: [] });
  }
  dice.some(0, 2, () => addIdleEntry(dice, trial, project, dice.pick(tests)));
  if (trial.clean) return project;

  const near = dice.pick(dice.chance(0.75) ? listed : tests);
  const rare = ['load', 'mark', 'obsoleteSnapshot'];
  // A recheck is about a test's own failure.
  const how = dice.chance(0.25) ? dice.pick(rare) : dice.chance(trial.recheck ? 0.8 : 0.3) ? 'body' : 'anyHook';
  const broken = BREAK[how](dice, trial, how === 'body' ? dice.pick(tests) : near);
  if (broken && dice.chance(0.5)) addEntry(dice, trial, project, broken, { astray: true });
  return project;
}
