/** Reads the project's lists as they were at the merge base with a revision, and as they are. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { parseEntries } from '../expectations/parse.js';
import { decodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError, isInputError } from '../messages/error.js';
import { shellQuote } from '../messages/shell.js';
import { foldersUp, isWithin, pathFrom } from '../result/paths.js';
import type { Base } from '../verdict/since-base.js';
import { commitOf, git, gitBytes, gitIfAny, gitList, repositoryOf } from './git.js';
import { baseOfNamed, entriesFrom, EXPECTATIONS_FILE, readDocument } from './lists.js';
import { renamedFiles } from './on-disk.js';
import { workspaceOf } from './workspace.js';

const LISTS = `:(glob)**/${EXPECTATIONS_FILE}`;

/** The fetch that brings the revision, and the history that it shares with ours. */
function fetchFor(root: string, revision: string, known: boolean): string {
  const deepen = gitIfAny(root, ['rev-parse', '--is-shallow-repository']) === 'true' ? ['--unshallow'] : [];
  const remotes = gitIfAny(root, ['remote'])?.split('\n') ?? [];
  const remote = remotes.find((name) => revision.startsWith(`${name}/`));
  const branch = remote ? revision.slice(remote.length + 1) : revision;
  const isBranch = !known && !/[~^@]|^[\da-f]{7,}$/.test(branch);
  const wanted = isBranch
    ? [remote ?? (remotes[0] || 'origin'), `${branch}:${remote ? `refs/remotes/${revision}` : branch}`]
    : [];
  return ['git', 'fetch', ...deepen, ...wanted].map(shellQuote).join(' ');
}

/** Refuses a folder in which git finds no commit. Where it will not look, as for `safe.directory`, that is in its own words. */
export function requireCommit(root: string): void {
  if (commitOf(root, 'HEAD')) return;
  if (repositoryOf(root)) git(root, ['rev-parse', '--git-dir']);
  throw new InputError(messages.againstNoGit());
}

/** The commit at which this branch left the revision. */
export function mergeBase(root: string, revision: string): string {
  requireCommit(root);
  const commit = commitOf(root, revision);
  const base = commit && gitIfAny(root, ['merge-base', commit, 'HEAD']);
  if (base) return base;
  const command = fetchFor(root, revision, commit !== undefined);
  if (command === 'git fetch' && commit) throw new InputError(messages.againstUnrelated({ revision }));
  throw new InputError((commit ? messages.againstShallow : messages.againstUnknown)({ revision, command }));
}

/** The bytes of files at a commit, by their paths from the root. A link is followed. */
function filesAt(root: string, commit: string, paths: readonly string[]): Map<string, Buffer> {
  const asked = paths.map((path) => `${commit}:./${path}\n`).join('');
  const answer = gitBytes(root, ['cat-file', '--batch', '--follow-symlinks'], {}, asked);
  const files = new Map<string, Buffer>();
  let offset = 0;
  for (const path of paths) {
    const start = answer.indexOf('\n', offset) + 1;
    const [, type, size] = /^(?:[\da-f]+ )?(\w+) (\d+)\n$/.exec(answer.toString('utf8', offset, start)) ?? [];
    offset = size ? start + Number(size) + 1 : start;
    if (type === 'blob') files.set(path, answer.subarray(start, offset - 1));
  }
  return files;
}

/** The lists in the submodules that are checked out, each with its bytes at the commit that the base pins, if it had any. */
function listsInSubmodules(root: string, base: string | undefined): Map<string, Buffer | undefined> {
  const lists = new Map<string, Buffer | undefined>();
  for (const entry of gitList(root, ['ls-files', '-z', '--stage'])) {
    const [, path] = /^160000 \w+ \d\t(.*)$/s.exec(entry) ?? [];
    if (!path || !existsSync(join(root, path, '.git'))) continue;
    const folder = join(root, path);
    const pinned = base && gitIfAny(root, ['rev-parse', '--verify', '--quiet', `${base}:./${path}`]);
    const own = gitList(folder, ['ls-files', '-z', '-co', '--exclude-standard', '--', LISTS]);
    if (own.length > 0 && pinned && !commitOf(folder, pinned))
      throw new InputError(messages.whySubmodule({ path: shellQuote(path), commit: pinned.slice(0, 8) }));
    const olds = pinned && own.length > 0 ? filesAt(folder, pinned, own) : undefined;
    for (const list of own) lists.set(`${path}/${list}`, olds?.get(list));
    for (const [list, bytes] of listsInSubmodules(folder, pinned)) lists.set(`${path}/${list}`, bytes);
  }
  return lists;
}

const UNCHANGED = { before: [], after: [], renamed: new Map(), existed: () => true, differs: () => false };

function readLists(root: string, named: string, base: string, loaded: readonly Entry[]): Omit<Base, 'revision'> {
  const top = git(root, ['rev-parse', '--show-toplevel']);
  const atBase = new Set(gitList(root, ['ls-tree', '-r', '-z', '--name-only', base]));
  const above = foldersUp(dirname(root)).filter((folder) => isWithin(workspaceOf(root) ?? root, folder));
  const inSubmodules = existsSync(join(top, '.gitmodules'))
    ? listsInSubmodules(root, base)
    : new Map<string, undefined>();
  const found = [
    ...inSubmodules.keys(),
    ...[...atBase].filter((path) => posix.basename(path) === EXPECTATIONS_FILE),
    ...gitList(root, ['ls-files', '-z', '-co', '--exclude-standard', '--', LISTS]),
    // A list that git ignores excuses as much as any other.
    ...[...new Set(loaded.map(({ file }) => file))].map((file) => pathFrom(root, resolve(file))),
    ...above.map((folder) => pathFrom(root, join(folder, EXPECTATIONS_FILE))),
  ];
  const isDefault = !named || named === join(root, EXPECTATIONS_FILE);
  const paths = [...new Set(isDefault ? found : [pathFrom(root, named)])].filter(
    (path) => !/(?:^|\/)node_modules\//.test(path),
  );
  const olds = filesAt(
    root,
    base,
    paths.filter((path) => isWithin(top, join(realpathSync(root), path))),
  );
  const entriesOf = (path: string, text: string, name: string): readonly Entry[] => {
    const entries = parseEntries(text, name);
    const file = join(root, path);
    return entriesFrom(isDefault ? dirname(file) : baseOfNamed(root, file, entries), root, entries);
  };
  const documents = paths.map((path) => ({
    ...readDocument(join(root, path)),
    own: path,
    old: inSubmodules.get(path) ?? olds.get(path),
  }));

  if (documents.every(({ bytes, old }) => (bytes && old ? bytes.equals(old) : bytes === old))) return UNCHANGED;

  const before = documents.flatMap(({ own, old, name }) => {
    const there = `${base.slice(0, 8)}:${name}`;
    return old ? entriesOf(own, decodeText(old, there).text, there) : [];
  });
  const after = documents.flatMap(({ own, text, name }) => entriesOf(own, text, name));
  const existing = new Set([...atBase].flatMap(foldersUp));
  const edited = new Set(gitList(root, ['diff', '--relative', '--no-renames', '--name-only', '-z', base, '--']));
  const existed = (path: string): boolean => existing.has(path);
  return {
    before,
    after,
    renamed: renamedFiles(root, base),
    existed,
    differs: (path) => edited.has(path) || !existed(path),
  };
}

/** `expectations` are those that judge the run, if there is one. A base that cannot be read is a problem, and no error. */
export function readBase(root: string, named: string, revision: string, expectations?: Expectations): Base {
  try {
    if (expectations && expectations.kind !== 'entries') throw new InputError(messages.againstNoList());
    const base = mergeBase(root, revision);
    return { revision, base, ...readLists(root, named, base, expectations?.entries ?? []) };
  } catch (error) {
    if (!isInputError(error)) throw error;
    const problem = messages.againstUnreadable({ revision, problem: error.message });
    return { revision, problem, ...UNCHANGED };
  }
}
