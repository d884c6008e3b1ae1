/** What the page's forms ask for, as updates of the expectations. */
import { BUILT_IN_CONDITIONS, RUN_CONDITIONS } from '../expectations/conditions.js';
import { SetField } from '../fields/collections.js';
import type { PostedForm } from '../fields/field.js';
import { EnumerationField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { runsWithTests } from '../project/latest-results.js';
import type { Lists } from '../project/lists.js';
import { planAccept, planPrune } from '../project/update.js';
import { splitProject } from '../result/id.js';
import { givenAnnotations, runInMemory, type StoredRun } from '../result/run.js';
import { type Proposal, propose, proposeAdd, proposeEdit, proposeRemove, termFields } from './entry-forms.js';
import type { Intent } from './protocol.js';
import type { SessionSetup, View } from './view.js';

/** The conditions that the runs have a value for. */
function conditionNames({ latest: parts }: View): string[] {
  const annotations = Object.fromEntries(parts.flatMap(({ header }) => Object.entries(header.annotations)));
  const inProjects = parts.some(({ results }) => results.some(({ id }) => splitProject(id)[0]));
  return [
    ...RUN_CONDITIONS.filter((name) => `qmexpect.${name}` in annotations),
    ...(inProjects ? ['project'] : []),
    ...givenAnnotations(annotations).flatMap(([name]) => (BUILT_IN_CONDITIONS.includes(name) ? [] : name)),
  ];
}

/** The runs that `accept` or `prune` would go by, given these ids. */
async function runsFor(setup: SessionSetup, view: View, ids: readonly string[] = []): Promise<readonly StoredRun[]> {
  if (setup.files.length > 0) return view.latest.map(runInMemory);
  const last = view.last.map(runInMemory);
  return ids.length > 0 ? runsWithTests(view.root, last, ids, view.options.annotations) : last;
}

export async function proposalFor(
  setup: SessionSetup,
  view: View,
  lists: Lists,
  intent: Intent,
  form?: PostedForm,
): Promise<Proposal> {
  if (intent.action === 'add') return proposeAdd(lists, view, intent.id, form);
  if (intent.action === 'edit') return proposeEdit(lists, view, intent.entries, form);
  if (intent.action === 'remove') return proposeRemove(lists, view, intent.entries);

  const { root, options, failOn, strict } = view;
  const [target, runs] = [{ root, outcomes: options.outcomes, lists }, await runsFor(setup, view, intent.ids)];
  const scope = { only: intent.ids, exactly: true, strict };
  if (intent.action === 'prune') return { controls: [], update: planPrune(target, runs, scope) };
  const field = new SetField(new EnumerationField(conditionNames(view)), {
    title: messages.fieldWhen,
    description: help.formWhen,
  });
  return propose({ ...termFields, when: field }, { reason: '', until: '', when: [] }, form, (typed) => {
    const terms = { reason: typed.reason.trim() || undefined, until: typed.until || undefined, when: typed.when };
    return { update: planAccept(target, runs, { ...scope, ...terms, known: intent.known, failOn }) };
  });
}
