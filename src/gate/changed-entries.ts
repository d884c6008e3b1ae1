/** A runner that picks tests by the changed files does not know that tests depend on their entries too. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { formatEntry } from '../expectations/format.js';
import { parseEntries } from '../expectations/parse.js';
import { isPattern, mayMatchBelow } from '../expectations/pattern.js';
import { decodeText } from '../formats/text-file.js';
import { resolveOptions } from '../project/options.js';
import { fileId } from '../result/id.js';
import { pathFrom } from '../result/paths.js';
import { EXPECTATIONS_FILE } from '../store/load-expectations.js';
import { handedOptions } from './handoff.js';

function git(folder: string, args: readonly string[]): Buffer | undefined {
  const { status, stdout } = spawnSync('git', args, { cwd: folder, maxBuffer: 2 ** 28, windowsHide: true });
  return status === 0 ? stdout : undefined;
}

/** What decides whether an entry excuses a failure. */
const meaning = (entry: Entry): string => formatEntry({ ...entry, reason: '', signatures: [] });

/** The ids of the entries that are gone, and of new ones that may overrule an old one. */
function changedIds(before: readonly Entry[], after: readonly Entry[]): string[] {
  const [was, is] = [before, after].map((entries) => new Set(entries.map(meaning)));
  const old = new EntrySet(before);
  const overrules = ({ id, outcomes }: Entry): boolean =>
    isPattern(id) || old.naming(id).length > 0 || outcomes.includes('PASS');
  return [
    ...before.filter((entry) => !is!.has(meaning(entry))),
    ...after.filter((entry) => !was!.has(meaning(entry)) && overrules(entry)),
  ].map(({ id }) => id);
}

function idsBetween(file: string, before: Buffer | undefined): string[] {
  const entries = (bytes: Buffer | undefined): Entry[] =>
    bytes ? parseEntries(decodeText(bytes, file).text, file) : [];
  try {
    return changedIds(entries(before), entries(existsSync(file) ? readFileSync(file) : undefined));
  } catch {
    // With one side unreadable, any entry may have changed.
    return ['*'];
  }
}

/**
 * Returns a function that says whether the entries of the test file at a path have changed, in the working tree or
 * since the branch left `since`. Returns nothing if git cannot tell.
 */
export function changedEntries(
  root: string,
  reporter: unknown,
  since: string,
): ((path: string) => boolean) | undefined {
  const up = git(root, ['rev-parse', '--show-cdup'])?.toString().trim();
  const base = git(root, ['merge-base', '--', since, 'HEAD'])?.toString().trim();
  if (up === undefined || !base) return undefined;
  const top = join(root, up);
  const { outcomes } = resolveOptions(root, reporter, handedOptions());
  const names = git(top, ['diff', '--name-only', '--no-renames', '-z', base, '--'])?.toString().split('\0');
  const lists = names?.flatMap((name) => {
    const file = join(top, name);
    if (outcomes ? file !== outcomes : basename(name) !== EXPECTATIONS_FILE) return [];
    return { folder: outcomes ? root : dirname(file), ids: idsBetween(file, git(top, ['show', `${base}:${name}`])) };
  });
  return (
    lists &&
    ((path) =>
      lists.some(({ folder, ids }) => {
        const within = pathFrom(folder, path);
        const file = fileId(within);
        return !within.startsWith('../') && ids.some((id) => mayMatchBelow(id, file));
      }))
  );
}
