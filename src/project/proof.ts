/** Whether stored runs still speak for the checkout as it is now. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Entry, scriptOf } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { COMMIT, DIRTY, START_TIME } from '../result/run.js';
import type { Headed } from '../verdict/shards.js';
import { readBase } from './against.js';
import { commitOf, gitIfAny, gitList, repositoryOf } from './git.js';
import { pathOnDisk } from './on-disk.js';

/** A file that a run wrote as it started, such as a snapshot, is not newer than that run. */
const SLACK_MS = 2000;

export interface Proof {
  /** Whether the runs can show that the entry's test is gone. */
  readonly showsGone: (entry: Entry) => boolean;
  /** Whether their passes count against an entry. Not if it is newer, or they are of a commit that this one does not hold. */
  readonly showsFixed: (entry: Entry | undefined) => boolean;
  /** What a person should know, once it is known which entries were asked about. */
  notes(): string[];
}

function timeOf({ source, header }: Headed): number {
  const start = Date.parse(header.annotations[START_TIME] ?? '');
  return Number.isNaN(start) ? (statSync(source, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) + SLACK_MS : start;
}

/** A submodule that is not checked out may hold tests, or the data that they are made from. */
function absentSubmodule(root: string): string | undefined {
  const top = repositoryOf(root);
  return top && existsSync(join(top, '.gitmodules'))
    ? /^-\w+ (.*)$/m.exec(gitIfAny(top, ['submodule', 'status']) ?? '')?.[1]
    : undefined;
}

/** Returns a function that says whether an entry has come into the list since a commit. */
function addedSince(root: string, outcomes: string, commit: string): (entry: Entry) => boolean {
  const meaning = (entry: Entry): string => formatEntry({ ...entry, reason: '', until: '', signatures: [] });
  const { before, after } = readBase(root, outcomes, commit);
  const [old, now] = [new Set(before.map(meaning)), new Set(after.map(meaning))];
  return (entry) => now.has(meaning(entry)) && !old.has(meaning(entry));
}

function treeOf(root: string, commit: string): string | undefined {
  return gitIfAny(root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${commit}^{tree}`]);
}

export function proofOf(
  { root, outcomes }: { readonly root: string; readonly outcomes: string },
  runs: readonly Headed[],
): Proof {
  const commits = [...new Set(runs.flatMap(({ header }) => header.annotations[COMMIT] ?? []))];
  const head = commits.length > 0 ? commitOf(root, 'HEAD') : undefined;
  const other = head && !commits.includes(head) ? commits.at(-1)! : undefined;
  const isAncestor = (commit: string): boolean =>
    /^[\da-f]+$/.test(commit) && gitIfAny(root, ['merge-base', '--is-ancestor', commit, 'HEAD']) !== undefined;
  const ancestor = other && commits.findLast(isAncestor);
  const isNewer = ancestor ? addedSince(root, outcomes, ancestor) : (): boolean => false;
  const submodule = absentSubmodule(root);
  // The run had changes that were committed afterwards, or its commit was amended without any.
  const isOfThisTree =
    !other ||
    (ancestor
      ? runs.every(({ header }) => header.annotations[DIRTY])
      : commits.every((commit) => treeOf(root, commit) === treeOf(root, 'HEAD')));
  const newer = new Set<string>();
  const here = runs.filter(({ header }) => head && header.annotations[COMMIT] === head);
  const edited =
    here.length > 0
      ? gitIfAny(root, ['diff', '--name-only', '--relative', '-z', 'HEAD'])?.split('\0').filter(Boolean)
      : undefined;
  // Every file of a fresh checkout is newer than the run. So a file that is unchanged since the run's commit counts as
  // old enough.
  const vouched = edited && here.some(({ header }) => !header.annotations[DIRTY]);
  const unvouched = new Set(
    vouched ? [...edited, ...gitList(root, ['ls-files', '-z', '-o', '--exclude-standard'])] : [],
  );
  const ran = runs.reduce((latest, run) => Math.max(latest, timeOf(run)), 0);
  const kept = new Set<string>();
  const isCurrent = (path: string): boolean => {
    const changed = statSync(pathOnDisk(root, path), { throwIfNoEntry: false })?.mtimeMs;
    return changed === undefined || changed <= ran || (vouched === true && !unvouched.has(path));
  };
  return {
    showsFixed(entry) {
      if (entry && isNewer(entry)) newer.add(formatPlace(entry));
      return (isOfThisTree || Boolean(ancestor)) && !(entry && isNewer(entry));
    },
    showsGone(entry) {
      const path = scriptOf(entry);
      const shown = isOfThisTree && !isNewer(entry) && !submodule && (path === undefined || isCurrent(path));
      if (!shown) kept.add(formatPlace(entry));
      return shown;
    },
    notes: () => [
      ...(other && !isOfThisTree
        ? [
            (ancestor ? messages.runOfEarlierCommit : messages.runOfOtherCommit)({
              run: other.slice(0, 8),
              head: head!.slice(0, 8),
            }),
          ]
        : []),
      ...(edited?.length === 0 && !vouched ? [messages.runHadChanges({ head: head!.slice(0, 8) })] : []),
      ...(newer.size > 0 ? [messages.keptNewer({ count: newer.size, place: [...newer][0]! })] : []),
      ...(kept.size > 0 && submodule ? [messages.keptForSubmodule({ count: kept.size, path: submodule })] : []),
      ...(kept.size > 0 && !submodule ? [messages.keptUnproved({ count: kept.size, place: [...kept][0]! })] : []),
    ],
  };
}
