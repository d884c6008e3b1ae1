import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { baselineOf, withBaseline } from '../expectations/baseline.js';
import { isScript } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { holdsEntries, readRuns, rulesOrRuns } from '../formats/read.js';
import type { Strict } from '../verdict/judge-result.js';
import type { RedRules } from '../verdict/tally.js';
import { evidenceIn } from './evidence.js';
import { gitIfAny } from './git.js';
import { everyEntry, EXPECTATIONS_FILE, Lists } from './lists.js';
import type { AllOptions, Options } from './options.js';
import { rebased } from './origin.js';
import { inputFile } from './root.js';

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

/** The scripts that git tracks, from the root. Nothing outside a repository. */
export function trackedScripts(root: string): string[] | undefined {
  const paths = gitIfAny(root, ['ls-files', '-z'])?.split('\0');
  return paths?.filter((path) => isScript(path));
}

/** The rules in force: all that decides a verdict, apart from the results. A command opens them once and passes them on. */
export interface Rules extends RedRules {
  readonly root: string;
  readonly options: AllOptions;
  readonly expectations: Expectations;
  readonly failOn: readonly string[];
}

export function strictRules(root: string, { strict }: Options, baseline: Expectations | undefined): Strict {
  // Each package of a run asks, and git need answer only once.
  let tracked: { paths: string[] | undefined } | undefined;
  return {
    inPackagesOnly: !strict,
    tracked: () => (tracked ??= { paths: trackedScripts(root) }).paths,
    onDisk: (path) => existsSync(join(root, path)),
    baseline,
  };
}

/**
 * Reads the lists, the baseline and the merge base that the options name. The lists from `top` down to the root hold
 * too.
 */
export async function openRules(root: string, options: AllOptions, top?: string): Promise<Rules> {
  const { outcomes, baseline, failOn, against } = options;
  const expectations = await loadExpectations(root, outcomes, baseline, top);
  const strict = strictRules(root, options, expectations.baseline);
  const base = against ? (await import('./against.js')).readBase(root, outcomes, against, expectations) : undefined;
  return { root, options, expectations, failOn, strict, base };
}
