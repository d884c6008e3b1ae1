import { join, resolve } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { rebaser } from '../../project/origin.js';
import { parseId, splitProject, withProject } from '../../result/id.js';
import { isWithin } from '../../result/paths.js';
import { RUNNERS } from '../../runners/registry.js';
import type { Job, Output, RunnerCommand, ScriptEnd, StartJob } from '../job.js';
import { canRun } from '../script/package-scripts.js';
import { findRunner } from './find-runner.js';
import { followJob, startChild } from './follow.js';
import { RunningJob } from './running-job.js';

/** Where jobs run: here or on a target, and with or without a script around the runner. */
export class Host {
  readonly #startJob: StartJob;
  readonly #package: InPackage | undefined;
  #latest: RunningJob | undefined;
  /** Lets the script around the runner, if there is one, go on as if the runner had exited with this code. */
  readonly finish: (code: number) => Promise<ScriptEnd>;

  constructor(startJob: StartJob, { inPackage, finish }: HostSetup = {}) {
    this.#startJob = startJob;
    this.#package = inPackage;
    this.finish = finish ?? (async () => ({ exit: { status: 0 }, problems: [] }));
  }

  start(job: Job, output: Output): RunningJob {
    const lines = this.#startJob(this.#package ? this.#forPackage(job, this.#package) : job, output);
    return (this.#latest = new RunningJob(lines, job.target ?? messages.thisRun(), this.#package?.top));
  }

  /** The job with its ids as the package's runner knows them. */
  #forPackage(job: Job, { top, folder }: InPackage): Job {
    const own = this.#latest?.runnerInfo?.root ?? folder;
    const toOwn = rebaser(top, own);
    // A folder above the package stands for all of it.
    const inward = (label: string): string =>
      isWithin(resolve(top, parseId(label).path), own) ? withProject('', splitProject(label)[0]) : toOwn(label);
    return {
      ...job,
      files: job.files?.map(inward),
      tests: job.tests?.map(inward),
      unskip: job.unskip?.map(inward),
      top,
    };
  }
}

/** The folder of a package's runner, and the root of the whole run, which all ids are relative to. */
export interface InPackage {
  readonly top: string;
  readonly folder: string;
}

interface HostSetup {
  readonly inPackage?: InPackage | undefined;
  readonly finish?: Host['finish'];
}

/**
 * Runs jobs on this machine, in a folder: by the runner that is installed there, or by the first that its `script`
 * starts.
 */
export async function localHost(
  folder: string,
  script: string | undefined,
  output: Output,
  inPackage?: InPackage,
): Promise<Host> {
  if (script) {
    // Loaded only now, since the runner waits for all that the command loads.
    const { waitAtFirstRunner } = await import('../script/script.js');
    const { startJob, finish } = await waitAtFirstRunner(folder, script, output);
    return new Host(startJob, { inPackage, finish });
  }
  const startJob: StartJob = (job, jobOutput) => {
    const { execPath: node, execArgv, env } = process;
    const runner = findRunner(folder, job.runner);
    const args = RUNNERS[runner.name].runOnce;
    const command: RunnerCommand = { runner, node, execArgv, args, cwd: folder, env };
    return followJob({ ...job, args: [...args, ...job.args] }, command, startChild(command, jobOutput, job.timeLimit));
  };
  return new Host(startJob, { inPackage });
}

/** The same for a package, given as a path from `top`, with ids from there. A script that it lacks is the top's. */
export async function packageHost(
  top: string,
  path: string,
  script: string | undefined,
  output: Output,
): Promise<Host> {
  const folder = join(top, path);
  if (!script || canRun(folder, script))
    return localHost(folder, script, output, path === '' && !script ? undefined : { top, folder });
  const { waitAtFirstRunner } = await import('../script/script.js');
  const { startJob, finish } = await waitAtFirstRunner(top, script, output, folder);
  return new Host(startJob, { inPackage: { top, folder }, finish });
}
