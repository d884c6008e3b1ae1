import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { baselineOf, withBaseline } from '../expectations/baseline.js';
import { isScript } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { holdsEntries, readRuns, rulesOrRuns } from '../formats/read.js';
import { errorMessage } from '../messages/error.js';
import type { Check } from '../result/run.js';
import type { Strict, Tracked } from '../verdict/judge-result.js';
import type { RedRules } from '../verdict/tally.js';
import { evidenceIn } from './evidence.js';
import { gitList, repositoryOf } from './git.js';
import { everyList, EXPECTATIONS_FILE, Lists } from './lists.js';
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
  if (isList)
    Object.assign(listed, { recall: evidenceIn(root), everyEntry: () => everyList(root, named).expectations.entries });
  if (!baseline) return listed;
  const earlier = await readRuns([inputFile(baseline)], root);
  return withBaseline(
    listed,
    earlier.map((run) => rebased(run, root)),
  );
}

/** The scripts that git tracks, from the root. Nothing outside a repository, and git's words where it refuses to look. */
export function trackedScripts(root: string): Tracked {
  try {
    return { paths: gitList(root, ['ls-files', '-z']).filter((path) => isScript(path)) };
  } catch (error) {
    return { problem: repositoryOf(root) && errorMessage(error) };
  }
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
  let tracked: Tracked | undefined;
  return {
    inPackagesOnly: !strict,
    tracked: () => (tracked ??= trackedScripts(root)),
    onDisk: (path) => existsSync(join(root, path)),
    baseline,
  };
}

/**
 * Reads the lists, the baseline and the merge base that the options name. The lists from `top` down to the root hold
 * too. `check` is given for a run of `qmexpect check`.
 */
export async function openRules(
  root: string,
  options: AllOptions,
  { top, check }: { top?: string | undefined; check?: Check | undefined } = {},
): Promise<Rules> {
  const { outcomes, baseline, failOn } = options;
  const expectations = await loadExpectations(root, outcomes, check?.allowGrowth ? '' : baseline, top);
  // Under `check`, it is the fates that say which tests have gone.
  const strict = strictRules(root, options, check ? undefined : expectations.baseline);
  const rules = { root, options, expectations, failOn, strict };
  const against = check?.commit ?? options.against;
  if (!against) return rules;
  const base = (await import('./against.js')).readBase(root, outcomes, against, expectations);
  const checking =
    check && (await (await import('./check-rules.js')).checkRules(root, check, baseline, expectations, base));
  return { ...rules, base, checking };
}
