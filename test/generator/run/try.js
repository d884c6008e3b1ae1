import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { controlOf } from '../oracle/control.js';
import { checkAccept, checkGate } from '../oracle/oracle.js';
import { Folder } from './folder.js';

/**
 * Runs a trial in a new folder of the stage: the control, the gated run, `accept`, and the gated run again if the
 * list has changed. Returns that folder, what broke a law, and how many projects the control found red.
 */
export async function tryTrial(stage, trial, { accept = true } = {}) {
  const dir = mkdtempSync(join(stage, trial.runner, 'trial-'));
  const modules = join(stage, trial.runner, 'node_modules');
  const control = await new Folder(controlOf(trial), join(dir, 'control'), modules).run();
  const folder = new Folder(trial, join(dir, 'gated'), modules);
  const gated = await folder.runGated();
  const findings = checkGate(trial, control, gated);
  if (accept) {
    const accepted = await folder.accept();
    const again = accepted.changed ? await folder.runGated() : gated;
    findings.push(...checkAccept(trial, accepted, again).map((finding) => ({ ...finding, afterAccept: true })));
  }
  return { dir, findings, red: trial.packed ? control.redProjects.length : Number(control.red) };
}
