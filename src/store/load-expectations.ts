import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { baselineOf, withBaseline } from '../expectations/baseline.js';
import type { Expectations } from '../expectations/expectations.js';
import { holdsEntries, readRuns, rulesOrRuns } from '../formats/read.js';
import { inputFile } from '../project/root.js';
import { evidenceIn } from './evidence.js';
import { everyEntry, EXPECTATIONS_FILE, Lists } from './lists.js';
import { rebased } from './origin.js';

/**
 * The named file, which must exist, or else the default files. `baseline` names results whose failures are
 * excused as well.
 */
export async function loadExpectations(
  root: string,
  named: string = '',
  baseline: string = '',
  top?: string,
): Promise<Expectations> {
  const file = inputFile(named || join(root, EXPECTATIONS_FILE));
  const isList = (!named && !existsSync(file.path)) || holdsEntries(file);
  const found = isList ? new Lists(root, named, top).expectations : await rulesOrRuns(file, root);
  const listed: Expectations = Array.isArray(found) ? baselineOf(found.map((run) => rebased(run, root))) : found;
  if (isList) Object.assign(listed, { recall: evidenceIn(root), everyEntry: () => everyEntry(root, named) });
  if (!baseline) return listed;
  const earlier = await readRuns([inputFile(baseline)], root);
  return withBaseline(
    listed,
    earlier.map((run) => rebased(run, root)),
  );
}
