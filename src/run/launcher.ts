/** What both launchers share. A launcher is the runner's own command, started with a job in place of arguments. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { warn } from '../report/sinks.js';
import { fileId } from '../result/id.js';
import { labelSelection } from '../result/selection.js';
import { leaveRequest, JOB_FILES, tellCommand } from './gate/command-request.js';
import type { Job, Notes, Replay, Schedule } from './job.js';

/** Follows a run from inside the runner, so that it can be repeated. Paths are relative to the root. */
export class ScheduleRecorder {
  readonly #order = new Set<string>();
  readonly #reach = new Map<string, number>();
  readonly #snapshotted = new Set<string>();

  started(key: string): void {
    this.#order.add(key);
  }

  ended(key: string, path: string): void {
    this.#reach.set(fileId(path), this.#order.add(key).size);
  }

  snapshotsSaved(path: string, { added, updated }: { added: number; updated: number }): void {
    if (added + updated > 0) this.#snapshotted.add(fileId(path));
  }

  schedule(choices: Omit<Replay, 'order'>): Schedule {
    return {
      ...choices,
      order: [...this.#order],
      reach: Object.fromEntries(this.#reach),
      snapshotted: [...this.#snapshotted],
    };
  }
}

/** The files that the replay names, in its order. */
export function replayed<File>(files: readonly File[], { order }: Replay, keyOf: (file: File) => string): File[] {
  const byKey = new Map(files.map((file) => [keyOf(file), file]));
  return order.flatMap((key) => byKey.get(key) ?? []);
}

/** A name pattern under which every test is collected and none runs. */
export const MATCH_NOTHING = '(?!)';

/** With more failures than this, our report groups them, and a runner's default reporter need not list each. */
export const FEW_FAILURES = 10;

export interface Launching {
  readonly job: Omit<Job, 'context'>;
  /** The path of the runner's own command. */
  readonly bin: string;
  /** A folder that is removed when the job is done. */
  readonly scratch: string;
  /** Keeps the test files that the job asks for, and tells the command of them all. May be called for each project. */
  narrow<File>(files: readonly File[], idOf: (file: File) => string): File[];
  /** The files in the order of the job's. */
  arrange<File>(files: readonly File[], idOf: (file: File) => string): File[];
  tell(notes: Partial<Notes>): void;
}

/** Reads the job that this process was started for, and makes its arguments look like those of the runner's own command. */
export function takeJob(): Launching {
  const [node, , scratch = '', bin = ''] = process.argv;
  const job = JSON.parse(readFileSync(join(scratch, JOB_FILES.job), 'utf8')) as Launching['job'];
  const request = { ...job, folder: scratch };
  leaveRequest(request);
  process.argv = [node!, bin, ...job.args];

  const selection = job.files && labelSelection(job.files);
  const tell = (notes: Partial<Notes>): void => tellCommand(request, { notes });
  return {
    job,
    bin,
    scratch,
    tell,
    arrange(files, idOf) {
      const places = new Map(job.files?.map((id, place) => [id, place]));
      return files.toSorted((a, b) => (places.get(idOf(a)) ?? 0) - (places.get(idOf(b)) ?? 0));
    },
    narrow(files, idOf) {
      tell({ files: files.map(idOf) });
      return files.filter((file) => !selection || selection.has(idOf(file)));
    },
  };
}

export function refuse(problem: string): never {
  warn(problem);
  process.exit(2);
}
