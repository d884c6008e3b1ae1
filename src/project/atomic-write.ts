import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError, isInputError } from '../messages/error.js';

/** Whether a process has this id, be it another user's. */
export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

export interface Replacement {
  readonly path: string;
  /** What messages call the file. */
  readonly name: string;
  /** What the file must still hold; undefined if it must not exist. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
}

/** Another writer got there first. Nothing was written. */
export class ChangedMeanwhile extends InputError {}

const ABANDONED_MS = 10_000;
const HELD_MS = 3000;

/** Whether another writer has a draft of the file. The drafts of writers that died are cleared away. */
function isContended(path: string, draft: string): boolean {
  const prefix = `.${basename(path)}.`;
  const rivals = readdirSync(dirname(path)).filter(
    (name) => name.startsWith(prefix) && name.endsWith('.draft') && name !== basename(draft),
  );
  const live = rivals.filter((name) => {
    const rival = join(dirname(path), name);
    const age = Date.now() - (statSync(rival, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (age < ABANDONED_MS && isAlive(parseInt(name.slice(prefix.length), 10))) return true;
    rmSync(rival, { force: true });
    return false;
  });
  return live.length > 0;
}

function writeDraft(path: string, draft: string, bytes: Buffer): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const mode = old?.mode;
  if (mode !== undefined) accessSync(path, constants.W_OK);
  const descriptor = openSync(draft, 'wx');
  try {
    const { uid, gid } = old ?? statSync(dirname(path));
    try {
      // Written by root, as in a container, the file must stay its owner's.
      fchownSync(descriptor, uid, gid);
    } catch {
      // Anyone else may not give a file away.
    }
    if (mode !== undefined) fchmodSync(descriptor, mode);
    writeFileSync(descriptor, bytes);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

type Job = Replacement & { readonly draft: string };

function requireUnchanged({ path, draft, before, name }: Job): void {
  const now = existsSync(path) ? readFileSync(path) : undefined;
  const same = now && before ? now.equals(before) : now === before;
  if (!same || !existsSync(draft)) throw new ChangedMeanwhile(messages.changedMeanwhile(), { file: name });
}

/**
 * Windows, also through a shared folder, refuses to replace a file that an editor or a virus scanner has open, which is
 * seldom for long.
 */
async function putInPlace(job: Job): Promise<void> {
  const deadline = Date.now() + HELD_MS;
  for (;;) {
    try {
      return renameSync(job.draft, job.path);
    } catch (error) {
      const held = ['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error) ?? '');
      if (!held || Date.now() > deadline) throw error;
    }
    await setTimeout(50);
    requireUnchanged(job);
  }
}

/** The file that a path leads to, even if that is not there yet. */
function behindLinks(path: string, depth: number = 0): string {
  if (existsSync(path)) return realpathSync(path);
  const isLink = depth < 40 && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? behindLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)), depth + 1) : path;
}

/** False if another writer is at work. */
async function tryReplace(replacements: readonly Replacement[]): Promise<boolean> {
  const jobs = replacements.map((replacement) => {
    const path = behindLinks(replacement.path);
    const draft = join(dirname(path), `.${basename(path)}.${process.pid}-${Math.random().toString(36).slice(2)}.draft`);
    return { ...replacement, path, draft };
  });
  let job = jobs[0];
  try {
    for (job of jobs) writeDraft(job.path, job.draft, job.after);
    for (job of jobs) if (isContended(job.path, job.draft)) return false;
    for (job of jobs) requireUnchanged(job);
    for (job of jobs) await putInPlace(job);
    return true;
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(messages.fileUnwritable({ detail: errorMessage(error) }), { file: job!.name });
  } finally {
    for (const { draft } of jobs) if (existsSync(draft)) rmSync(draft, { force: true });
  }
}

/**
 * Replaces each file whole or not at all, and only if it is as it was read. The draft that is renamed into place
 * is also the lock: a writer makes its own first and looks for others second, so two can never both go on. A
 * draft that is wrongly cleared away can no longer be renamed, so a lock is never broken under a live writer.
 */
export async function replaceFiles(replacements: readonly Replacement[]): Promise<void> {
  while (!(await tryReplace(replacements))) await setTimeout(10 + Math.random() * 90);
}
