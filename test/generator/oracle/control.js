/** The control of a trial, and what can be told of a project without running it. */
import { FAILURES, HOOKS, isVitest, viewsOf } from '../model/features.js';
import { fileOf, firesIn, hookId, isMarkedSkipped, placesOf, testsOf } from '../model/tree.js';
import { listedAs } from './listing.js';

function mend(trial, project) {
  const views = viewsOf(trial);
  const listing = (id, outcome) => views.filter((view) => listedAs(trial, project, id, view).includes(outcome));
  const mendIn = (owner, mended) => {
    owner.fault.in = firesIn(owner.fault, views).filter((view) => !mended.includes(view));
    if (owner.fault.in.length === 0) owner.fault.mended = true;
  };
  for (const place of placesOf(project)) {
    const { type, node, id } = place;
    for (const hook of node.hooks) {
      if (hook.fault && HOOKS[hook.kind].step === hook.kind) mendIn(hook, listing(hookId(place, hook.kind), 'ERROR'));
    }
    if (type === 'file' && node.fault) mendIn(node, listing(`${id} > <load>`, 'ERROR'));
    if (type !== 'test') continue;
    node.skipIn = listing(id, 'SKIP');
    if (!node.fault || node.mode === 'fails') continue;
    const flake = trial.recheck && node.fault.when === 'firstProcess';
    mendIn(node, flake ? views : listing(id, FAILURES[node.fault.kind].outcome));
  }
}

/** The trial without qmexpect: listed failures are mended, and a test with a SKIP entry is marked as skipped. */
export function controlOf(trial) {
  const control = { ...structuredClone(trial), way: 'none', script: undefined };
  for (const project of control.projects) mend(trial, project);
  return control;
}

/** Whether the run is whole and no test starts, for another reason than that the source marks them all as skipped. */
export function listLeavesNothing(trial) {
  // A filter for the only file that there is leaves nothing out.
  const isOnlyFile = trial.filter === 'file' && trial.projects.every(({ files }) => files.length === 1);
  if (trial.filter && !isOnlyFile) return false;
  const starts = (project, test, view) => {
    const setups = test.around.flatMap(({ node }) => node.hooks.filter(({ kind }) => HOOKS[kind].step === 'beforeAll'));
    const blocked = [fileOf(test).node, ...setups].some(({ fault }) => firesIn(fault, [view]).length > 0);
    return !isMarkedSkipped(test) && !blocked && !listedAs(trial, project, test.id, view).includes('SKIP');
  };
  const tests = trial.projects.flatMap((project) => testsOf(placesOf(project)).map((test) => [project, test]));
  if (trial.threshold || tests.some(([project, test]) => viewsOf(trial).some((view) => starts(project, test, view))))
    return false;
  return tests.some(([, test]) => !isMarkedSkipped(test) || fileOf(test).node.fault);
}

const brokenHooks = (project) => placesOf(project).flatMap(({ node }) => node.hooks.filter(({ fault }) => fault));

/** Vitest keeps no error of an empty AggregateError, and a suite that failed for no known reason stays failed. */
const leavesNoError = (trial, { kind, fault }) =>
  isVitest(trial.runner) && fault.kind === 'emptyAggregate' && HOOKS[kind].step !== 'test';

/** Among concurrent tests, Jest gives a failed snapshot to whichever ends next. */
function losesSnapshot(trial, project) {
  const tests = testsOf(placesOf(project));
  const hasConcurrent = (test) => tests.some((other) => fileOf(other) === fileOf(test) && other.node.concurrent);
  return (
    trial.runner === 'jest29' && tests.some((test) => /snapshot/i.test(test.node.fault?.kind) && hasConcurrent(test))
  );
}

/** Whether the gate may be red beside a green control: a fault comes only with a failure, is swallowed, or is unknown. */
export function mayStayRed(trial, project) {
  return (
    losesSnapshot(trial, project) ||
    brokenHooks(project).some(
      (hook) => hook.kind === 'onTestFailed' || HOOKS[hook.kind].alone || leavesNoError(trial, hook),
    )
  );
}

/** Whether entries can stand for every fault of the project, so that `accept` has no cause to leave it red. */
export function isExcusable(trial, project) {
  if (brokenHooks(project).some((hook) => HOOKS[hook.kind].step === 'none' || leavesNoError(trial, hook))) return false;
  return placesOf(project).every(({ node }) => !node.obsolete && node.mode !== 'fails');
}
