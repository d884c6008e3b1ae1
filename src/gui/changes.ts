/** What the page's forms ask for, as updates of the expectations. */
import { BUILT_IN_CONDITIONS, RUN_CONDITIONS } from '../expectations/conditions.js';
import { EntrySet } from '../expectations/expectations.js';
import { formatEntry } from '../expectations/format.js';
import { SetField } from '../fields/collections.js';
import type { PostedForm } from '../fields/field.js';
import { EnumerationField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { planAccept, planEdit, planPrune, type UpdateTarget } from '../project/update.js';
import { splitProject } from '../result/id.js';
import { givenAnnotations } from '../result/run.js';
import { type Proposal, propose, proposeAdd, proposeEdit, proposeRemove, termFields } from './entry-forms.js';
import { runsOf } from '../project/merged-runs.js';
import type { Intent } from './protocol.js';
import type { View } from './session.js';

type Accepting = Extract<Intent, { action: 'accept' }>;

/** The conditions that the runs have a value for. */
function conditionNames({ merged: { parts } }: View): string[] {
  const annotations = Object.fromEntries(parts.flatMap(({ header }) => Object.entries(header.annotations)));
  const inProjects = parts.some(({ results }) => results.some(({ id }) => splitProject(id)[0]));
  return [
    ...RUN_CONDITIONS.filter((name) => `qmexpect.${name}` in annotations),
    ...(inProjects ? ['project'] : []),
    ...givenAnnotations(annotations).flatMap(([name]) => (BUILT_IN_CONDITIONS.includes(name) ? [] : name)),
  ];
}

/** The chosen tests for which someone has written an entry since. */
function listedMeanwhile({ expectations }: View, { ids = [], entries: seen }: Accepting): Set<string> {
  const shown = new Set(seen?.map(({ file, text }) => `${file}\n${text}`));
  const written = new EntrySet(
    seen ? expectations.entries.filter((entry) => !shown.has(`${entry.file}\n${formatEntry(entry)}`)) : [],
  );
  return new Set(ids.filter((id) => written.naming(splitProject(id)[1]).length > 0));
}

function proposeAccept(target: UpdateTarget, view: View, intent: Accepting, form?: PostedForm): Proposal {
  const field = new SetField(new EnumerationField(conditionNames(view)), {
    title: messages.fieldWhen,
    description: help.formWhen,
  });
  const theirs = listedMeanwhile(view, intent);
  const only = intent.ids?.filter((id) => !theirs.has(id));
  const conflicts = [...theirs].map((id) => messages.guiListedMeanwhile({ id }));
  return propose(
    { ...termFields, when: field },
    { reason: '', until: '', when: [] },
    form,
    ({ reason, until, when }) => {
      const { failOn, strict, merged } = view;
      const terms = { reason: reason.trim() || undefined, until: until || undefined, when, known: intent.known };
      if (only?.length === 0) return { update: planEdit(target, []), conflicts };
      return {
        update: planAccept(target, runsOf(merged), { ...terms, only, exactly: true, failOn, strict }),
        conflicts,
      };
    },
  );
}

export function proposalFor(root: string, view: View, intent: Intent, form?: PostedForm): Proposal {
  const target = { root, outcomes: view.options.outcomes };
  switch (intent.action) {
    case 'add':
      return proposeAdd(target, view, intent.id, form);
    case 'edit':
      return proposeEdit(target, view, intent.entries, form);
    case 'remove':
      return proposeRemove(target, view, intent.entries);
    case 'accept':
      return proposeAccept(target, view, intent, form);
    case 'prune':
      return {
        controls: [],
        update: planPrune(target, runsOf(view.merged), { only: intent.ids, exactly: true, strict: view.strict }),
      };
  }
}
