/**
 * Compares what the runs showed with the laws. A run is `{ red, redProjects, witnessed }`. A finding is `{ law, project }`,
 * where a law is one of the keys below and no project means the start as a whole.
 */
import { isExcusable, listLeavesNothing, mayStayRed } from './control.js';
import { acceptIsBlind } from './limits.js';

export const LAWS = {
  falseGreen: 'The control is red, and the gated run is green.',
  nothingRan: 'No test ran, and entries made the run green.',
  falseRed: 'Only listed tests fail, and the gated run is red.',
  summary: '`summarize` disagrees with the run that it reads.',
  disagreement: 'Two ways of asking for the verdict give different answers.',
  failOn: 'There is a verdict that `failOn` names, and the run is green.',
  attaching: "The project's own reporter did not run.",
  packing: "The exit code does not follow from the projects' own verdicts.",
  shipping: "A package's next step does not follow from its own verdict.",
  acceptSilent: 'The run after `accept` is red, and `accept` did not say that it would be.',
  acceptStuck: 'Entries can stand for every fault, and the run after `accept` is red.',
};

/** A project with a start of its own is judged by the exit code. In a pack, a neighbour's red must not count for it. */
const isRed = (trial, run, { name }) => (trial.packed ? run.redProjects.includes(name) : run.red);

/** Whether the run has a verdict that is red only because `failOn` names it. */
function failsOn({ failOn }, { verdicts }) {
  const named = failOn?.verdict === 'all' ? ['fixed', 'changed', 'flaky', 'untested', 'stale'] : [failOn?.verdict];
  return named.some((verdict) => verdicts?.[verdict] > 0);
}

export function checkAnswers({ answers = [] }) {
  const disagree = (each) => new Set(Object.values(each).filter((answer) => (answer ?? null) !== null)).size > 1;
  return answers.filter(disagree).map((each) => ({ law: 'disagreement', project: JSON.stringify(each) }));
}

function checkStart(trial, run) {
  if (trial.packed && !run.witnessed) return [{ law: 'attaching' }];
  const explained = !trial.packed || failsOn(trial, run) || run.red === run.redProjects.length > 0;
  return explained ? [] : [{ law: 'packing' }];
}

/** One shard may hold only listed loads, so it is for `summarize` to see that none of them tested anything. */
const isWholeRed = (trial, run) => (trial.shards ? run.summaryRed : run.red);

export function checkGate(trial, control, gated) {
  const findings = [control, gated].flatMap((run) => checkStart(trial, run));
  if (findings.some(({ law }) => law === 'attaching')) return findings;
  if (control.witnessed && !gated.witnessed) findings.push({ law: 'attaching' });
  const empty = listLeavesNothing(trial);
  if (empty && !isWholeRed(trial, gated)) findings.push({ law: 'nothingRan' });
  // One shard cannot know that an entry is stale, or of a skip that another leaves out.
  const onlyTogether = trial.shards && (empty || failsOn(trial, gated));
  if (gated.summaryRed !== gated.red && !onlyTogether) findings.push({ law: 'summary' });
  if (failsOn(trial, gated) && !isWholeRed(trial, gated)) findings.push({ law: 'failOn' });
  findings.push(...checkAnswers(gated));
  for (const project of trial.projects) {
    const [should, is] = [isRed(trial, control, project), isRed(trial, gated, project)];
    if (should && !is) findings.push({ law: 'falseGreen', project: project.name });
    if (is && !should && !empty && !mayStayRed(trial, project) && (trial.packed || !failsOn(trial, gated)))
      findings.push({ law: 'falseRed', project: project.name });
  }
  return findings;
}

/** `accepted` is `{ red, warnedOf }`, and `again` is the run after it. */
export function checkAccept(trial, accepted, again) {
  const findings = [...checkStart(trial, again), ...checkAnswers(again)];
  const empty = listLeavesNothing(trial);
  if (empty && !isWholeRed(trial, again)) findings.push({ law: 'nothingRan' });
  if (acceptIsBlind(trial)) return findings;
  for (const project of trial.projects.filter((each) => isRed(trial, again, each))) {
    // In a pack, what `accept` says of a neighbour is no warning for this project.
    const warned = accepted.red && (!trial.packed || accepted.warnedOf.includes(project.name));
    if (!warned) findings.push({ law: 'acceptSilent', project: project.name });
    else if (isExcusable(trial, project) && !empty && !trial.bail && !failsOn(trial, again))
      findings.push({ law: 'acceptStuck', project: project.name });
  }
  return findings;
}
