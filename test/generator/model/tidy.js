/** Keeps a trial from being red by accident, which would hide the fault that it was given. */
import { listedAs } from '../oracle/listing.js';
import { isVitest, viewsOf } from './features.js';
import { isMarkedSkipped, placesOf, testsOf } from './tree.js';

function withoutEmpty(nodes) {
  for (const node of nodes) node.children &&= withoutEmpty(node.children);
  return nodes.filter(({ children }) => children?.length !== 0);
}

function tidySnapshots(trial, project) {
  const stems = new Set();
  for (const test of testsOf(placesOf(project))) {
    const { node, stem, id } = test;
    if (node.fault?.kind === 'snapshot') node.snapshot ??= 'plain';
    // Namesakes share a counter, so that one's failure would shift the other's snapshots.
    if (node.snapshot && stems.has(stem)) node.snapshot = 'hinted';
    if (node.snapshot) stems.add(stem);
    // Jest takes a hinted snapshot for obsolete if its test is skipped.
    const skipped = viewsOf(trial).some((view) => listedAs(trial, project, id, view).includes('SKIP'));
    const unreached = skipped || isMarkedSkipped(test) || trial.filter === 'title';
    // Jest counts such a mismatch against the run even where `test.failing` expects it.
    if (node.mode === 'fails' && node.fault?.kind === 'customSnapshot') node.fault.kind = 'assertion';
    if (node.mode === 'fails' || (unreached && node.snapshot === 'hinted' && !isVitest(trial.runner))) {
      delete node.snapshot;
      if (node.fault?.kind === 'snapshot') node.fault.kind = 'assertion';
    }
  }
}

export function tidy(trial) {
  for (const project of trial.projects) {
    project.files = withoutEmpty(project.files);
    tidySnapshots(trial, project);
  }
  trial.projects = trial.projects.filter(({ files }) => files.length > 0);
  // Vitest refuses more shards than files.
  if (trial.projects[0]?.files.length < 2) delete trial.shards;
}
