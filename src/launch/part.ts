import { RUNNER_TITLES, type RunnerName } from '../gate/header.js';
import { messages } from '../messages/catalogue.js';
import type { Run } from '../output/run.js';
import type { AllOptions } from '../project/options.js';
import { fileOf } from '../result/id.js';
import { Result } from '../result/result.js';
import type { RunEnd } from '../result/run.js';
import { isPartial } from '../verdict/activity.js';
import { isRed } from '../verdict/judge.js';
import { Attempt } from './attempt.js';
import { contextHider, hideIn } from './context.js';
import type { Job, Launch, Output } from './job.js';
import { leftOut } from './left-out.js';
import { recheck } from './recheck.js';

/** One runner's share of a run: all of it, or a target's shard. */
export class Part {
  readonly job: Job;
  readonly attempt: Attempt;
  /** The files that it has a result for. */
  readonly reported = new Set<string>();
  /** Whether one of its results makes the run red. */
  red = false;
  readonly #launch: Launch;

  constructor(launch: Launch, job: Job, output: Output) {
    this.#launch = launch;
    this.job = job;
    this.attempt = new Attempt(launch(job, output), job.target);
  }

  /** Adds its results to the run, those of tests that fail after `recheck` more tries, and says how it ended. */
  async feed(run: Run, origin: string | undefined, { recheck: rechecks = 0, failOn }: AllOptions): Promise<RunEnd> {
    const { job, attempt } = this;
    const hide = contextHider(job.context);
    const awaited = job.tests && new Set(job.tests);
    const partial = new Set<string>();
    const held: Result[] = [];
    let failedInRunner = false;
    let executed = false;
    let blocked = false;
    const add = (result: Result): void => {
      if (isRed(run.add(result).verdict, failOn)) this.red = true;
    };
    const isRegression = (result: Result): boolean => run.peek(placed(result)).verdict === 'regression';
    const place = { [Result.TARGET]: job.target, [Result.ORIGIN]: origin };
    const placed = (result: Result): Result => ((job.target ?? origin) === undefined ? result : result.annotate(place));

    await attempt.follow((result) => {
      this.reported.add(fileOf(result.id));
      executed ||= result.kind === 'test' && result.outcome !== 'UNTESTED';
      if (!executed)
        blocked ||= result.kind === 'resource_setup' || run.peek(result).expectation.outcomes.includes('SKIP');
      const unchosen = awaited && result.kind === 'test' && !awaited.delete(result.id);
      if (unchosen && result.outcome === 'UNTESTED') return void partial.add(fileOf(result.id));
      placed(result);
      if (hide) hideIn(result, hide);
      if (result.outcome === 'PASS' || !isRegression(result)) return add(result);
      const excusedForNow = job.provisional && !result.has(Result.INEXCUSABLE);
      failedInRunner ||= !excusedForNow;
      if (excusedForNow && result.kind === 'test' && rechecks > 0) held.push(result);
      else add(result);
    });
    const { course, files } = attempt.notes;
    if (attempt.end.complete && course)
      await recheck({ launch: this.#launch, job, course, failed: held, isRegression }, rechecks);
    for (const result of held) add(result);

    const { end } = attempt;
    const loaded = new Set(end.loaded);
    const vanished = [...(awaited ?? [])].filter((id) => loaded.has(fileOf(id)));
    // The gate in the runner has made such a run red, and our own report will say why.
    const nothingRan = !executed && blocked && !isPartial(end) && !attempt.header?.shard;
    const problems = [
      ...end.problems,
      ...this.#exitProblem(failedInRunner || nothingRan),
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
    const runner = RUNNER_TITLES[header.annotations['qmexpect.runner'] as RunnerName];
    return [messages.problemRunnerFailed({ runner })];
  }
}
