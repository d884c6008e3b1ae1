import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isScript } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { gitIfAny } from '../git/git.js';
import type { Options } from '../project/options.js';
import type { RedRules } from '../verdict/tally.js';

/** The scripts that git tracks, from the root. Nothing outside a repository. */
export function trackedScripts(root: string): string[] | undefined {
  const paths = gitIfAny(root, ['ls-files', '-z'])?.split('\0');
  return paths?.filter((path) => isScript(path));
}

/** What the options make red beyond a regression, with all that judging must know of the disk and git for that. */
export async function rulesOf(root: string, options: Options, expectations?: Expectations): Promise<RedRules> {
  const { failOn, strict, against, outcomes } = options;
  const tracked = (): string[] | undefined => trackedScripts(root);
  return {
    failOn,
    strict: strict
      ? { tracked, onDisk: (path) => existsSync(join(root, path)), baseline: expectations?.baseline }
      : undefined,
    sinceBase: against ? (await import('./against.js')).changeSince(root, outcomes, against, expectations) : undefined,
  };
}
