/** All that is left out of the generated space, because docs/reference/limits.md says that it cannot be seen. */
import { HOOKS, viewsOf } from '../model/features.js';
import { fileOf, firesIn, hookId, placesOf, testsWithin } from '../model/tree.js';
import { listedAs } from './listing.js';

export function leaveOutUnseen(trial, project) {
  const views = viewsOf(trial);
  const places = placesOf(project);
  const lists = (id, outcome) => views.some((view) => listedAs(trial, project, id, view).includes(outcome));
  const listsFailure = ({ id }) => lists(id, 'FAIL') || lists(id, 'ERROR');
  const listedHook = (suite, step) =>
    lists(hookId(suite, step), 'ERROR') && suite.node.hooks.find(({ kind, fault }) => kind === step && fault);
  const unloaded = (file) => file.node.fault && lists(`${file.id} > <load>`, 'ERROR');
  // A listed failure hides the rest of a file that does not load, and what lies under a failed `beforeAll`.
  const hidden = (place) => unloaded(fileOf(place)) || place.around.some((suite) => listedHook(suite, 'beforeAll'));

  const alwaysFails = ({ fault }) => firesIn(fault, views).length === views.length && !fault.when;
  // An unsigned ERROR entry stands for a hook's failure too, unless the test's body has failed before it.
  const coversHook = ({ id, node }, after) => lists(id, 'ERROR') && !(after && alwaysFails(node) && !node.mode);

  function isUnseen(place, hook) {
    const { step, of, after } = HOOKS[hook.kind];
    if (hidden(place)) return true;
    if (step === 'test') return testsWithin(place, places).some((test) => hidden(test) || coversHook(test, after));
    // A listed failure hides a later assertion of the same test.
    if (step === 'none') return hook.kind === 'lateSoft' && listsFailure(place);
    // One entry stands for all of a suite's `beforeAll` hooks, or for all that ends it.
    const suite = of === 'test' ? fileOf(place) : place;
    if (lists(hookId(suite, step), 'ERROR')) return hook !== listedHook(suite, step);
    // A failed `beforeAll` leaves no cleanup to run, its own or a later one's.
    return hook.kind === 'beforeAllCleanup' && Boolean(listedHook(suite, 'beforeAll'));
  }

  for (const place of places) {
    const { node, type } = place;
    for (const hook of node.hooks) if (hook.fault && isUnseen(place, hook)) delete hook.fault;
    if (type === 'file' && unloaded(place)) delete node.obsolete;
    if (type !== 'test') continue;
    if (hidden(place)) delete node.fault;
    // Whether a stored entry excuses a `test.fails` that now passes is not laid down.
    if (node.mode === 'fails' && !alwaysFails(node) && (hidden(place) || listsFailure(place))) delete node.mode;
  }
}

/** After a run that was red for a regression, `accept` cannot know whether the runner had a reason of its own too. */
export const acceptIsBlind = (trial) => trial.threshold === 'missed' || trial.objector === true;
