/** A runner that picks tests by the changed files does not know that tests depend on their entries too. */
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Entry } from '../../expectations/entry.js';
import { EntrySet } from '../../expectations/expectations.js';
import { formatEntry } from '../../expectations/format.js';
import { parseEntries } from '../../expectations/parse.js';
import { isPattern, mayMatchBelow } from '../../expectations/pattern.js';
import { decodeText } from '../../formats/text-file.js';
import { git, gitBytes, gitIfAny, gitList } from '../../project/git.js';
import { resolveOptions } from '../../project/options.js';
import { fileId } from '../../result/id.js';
import { pathFrom } from '../../result/paths.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import { requestedOptions } from './command-request.js';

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

function idsBetween(file: string, before: () => Buffer | undefined): string[] {
  const entries = (bytes: Buffer | undefined): Entry[] =>
    bytes ? parseEntries(decodeText(bytes, file).text, file) : [];
  try {
    return changedIds(entries(before()), entries(existsSync(file) ? readFileSync(file) : undefined));
  } catch {
    // With one side unreadable, any entry may have changed.
    return ['*'];
  }
}

/**
 * Returns a function that says whether the entries of the test file at a path have changed, in the working tree or
 * since the branch left `since`. Where git cannot tell, as in a shallow clone, those of any file may have.
 */
export function changedEntries(root: string, reporter: unknown, since: string): (path: string) => boolean {
  const up = gitIfAny(root, ['rev-parse', '--show-cdup']);
  const base = gitIfAny(root, ['merge-base', '--', since, 'HEAD']);
  if (up === undefined || !base) return () => up !== undefined;
  const top = join(root, up);
  const { outcomes } = resolveOptions(root, reporter, requestedOptions());
  const lists = gitList(top, ['diff', '--name-only', '--no-renames', '-z', base, '--']).flatMap((name) => {
    const file = join(top, name);
    if (outcomes ? file !== outcomes : basename(name) !== EXPECTATIONS_FILE) return [];
    const before = (): Buffer | undefined =>
      git(top, ['ls-tree', base, '--', name]) ? gitBytes(top, ['cat-file', 'blob', `${base}:${name}`]) : undefined;
    return { folders: [dirname(file), ...(outcomes ? [root] : [])], ids: idsBetween(file, before) };
  });
  return (path) =>
    lists.some(({ folders, ids }) =>
      folders.some((folder) => ids.some((id) => mayMatchBelow(id, fileId(pathFrom(folder, path))))),
    );
}
