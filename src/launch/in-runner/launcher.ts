/** What both launchers share. A launcher is the runner's own command, started with a job in place of arguments. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { handOff, JOB_FILES, tellCommand } from '../../gate/handoff.js';
import { warn } from '../../output/sinks.js';
import { labelSelection } from '../../result/selection.js';
import type { Job, Notes } from '../job.js';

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
  const handoff = { ...job, folder: scratch };
  handOff(handoff);
  process.argv = [node!, bin, ...job.args];

  const selection = job.files && labelSelection(job.files);
  const tell = (notes: Partial<Notes>): void => tellCommand(handoff, { notes });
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
