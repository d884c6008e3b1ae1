import { BASELINE } from '../../expectations/baseline.js';
import { messages } from '../../messages/catalogue.js';
import type { Run } from '../../output/run.js';
import { fileOf } from '../../result/id.js';
import { type Annotations, Result } from '../../result/result.js';
import { COMMIT, DIRTY, PACKAGE, ROOT, type RunEnd, type RunHeader } from '../../result/run.js';
import { type RunnerName, RUNNERS } from '../../runners/registry.js';
import type { Host, Job, Output } from '../job.js';
import { Attempt } from '../process/attempt.js';
import { contextHider, hideIn } from './context.js';
import { leftOut } from './left-out.js';
import { recheck } from './recheck.js';

const OF_THE_RUN = [ROOT, COMMIT, DIRTY, BASELINE];

/** The facts in which the runner of a package differs from the run. */
export function factsWithin(run: RunHeader, own: RunHeader | undefined, folder: string): Annotations {
  const differing = Object.entries(own?.annotations ?? {}).filter(
    ([name, value]) => !name.startsWith('qmtest.run.') && !OF_THE_RUN.includes(name) && run.annotations[name] !== value,
  );
  return { ...Object.fromEntries(differing), ...(folder && { [PACKAGE]: folder }) };
}

/** A runner among several of one script cannot end that script. */
type Starter = Pick<Host, 'start'> & Partial<Host>;

/** One runner's share of a run: all of it, a package's, or a target's shard. */
export class Share {
  readonly job: Job;
  readonly attempt: Attempt;
  /** The files that it has a result for. */
  readonly reported = new Set<string>();
  readonly host: Starter;
  readonly #start: (job: Job) => Attempt;

  constructor(host: Starter, job: Job, output: Output) {
    this.host = host;
    this.job = job;
    this.#start = (each) => new Attempt(host.start(each, output), job.target);
    this.attempt = this.#start(job);
  }

  /** Adds its results to the run, those of tests that fail after `recheck` more tries, and says how it ended. */
  async feed(
    run: Pick<Run, 'peek'> & { add(result: Result): unknown },
    origin: string | undefined,
    rechecks: number,
  ): Promise<RunEnd> {
    const { job, attempt } = this;
    const hide = contextHider(job.context);
    const awaited = job.tests && new Set(job.tests);
    const partial = new Set<string>();
    const held: Result[] = [];
    let failedInRunner = false;
    const isRegression = (result: Result): boolean => run.peek(placed(result)).verdict === 'regression';
    const place = { [Result.TARGET]: job.target, [Result.ORIGIN]: origin };
    const placed = (result: Result): Result => ((job.target ?? origin) === undefined ? result : result.annotate(place));

    await attempt.follow((result) => {
      this.reported.add(fileOf(result.id));
      const unchosen = awaited && result.kind === 'test' && !awaited.delete(result.id);
      if (unchosen && result.outcome === 'UNTESTED') return void partial.add(fileOf(result.id));
      placed(result);
      if (hide) hideIn(result, hide);
      if (result.outcome === 'PASS' || !isRegression(result)) return void run.add(result);
      const excusedForNow = job.excuseAll && !result.has(Result.INEXCUSABLE);
      failedInRunner ||= !excusedForNow;
      if (excusedForNow && result.kind === 'test' && rechecks > 0) held.push(result);
      else run.add(result);
    });
    const { schedule, files } = attempt.notes;
    if (attempt.end.complete && schedule)
      await recheck({ start: this.#start, job, schedule, failed: held, isRegression }, rechecks);
    for (const result of held) run.add(result);

    const { end } = attempt;
    const loaded = new Set(end.loaded);
    const vanished = [...(awaited ?? [])].filter((id) => loaded.has(fileOf(id)));
    const problems = [
      ...end.problems,
      ...this.#exitProblem(failedInRunner),
      ...vanished.map((id) => messages.chosenVanished({ id })),
    ];
    // A file whose other tests are left out of the results must not prove that they are gone.
    const skipped = [...(end.skipped ?? []), ...partial];
    return { ...end, ...leftOut(job, files), problems: hide ? problems.map(hide) : problems, skipped };
  }

  /** What the runner's exit says that its results do not. */
  #exitProblem(explained: boolean): string[] {
    const { header, end, exit, ending } = this.attempt;
    const { target } = this.job;
    if (target !== undefined && !end.complete) return [messages.targetDied({ ending })];
    if (!header) return end.problems.length > 0 ? [] : [messages.runnerNeverBegan({ ending })];
    const empty = this.reported.size === 0 && !end.mayBeEmpty;
    if (exit.status === 0 || explained || empty || !end.complete || end.problems.length > 0) return [];
    return [this.runnerFailed()];
  }

  runnerFailed(): string {
    const runner = RUNNERS[this.attempt.header!.annotations['qmexpect.runner'] as RunnerName].title;
    return messages.problemRunnerFailed({ runner });
  }
}
