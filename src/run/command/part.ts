import { messages } from '../../messages/catalogue.js';
import { checkoutAt } from '../../project/on-disk.js';
import type { Rules } from '../../project/rules.js';
import { groupBy } from '../../result/group.js';
import { fileOf, splitProject, withoutProject, withProject } from '../../result/id.js';
import { Result } from '../../result/result.js';
import type { Coverage, RunEnd, RunHeader } from '../../result/run.js';
import { type RunnerName, RUNNERS } from '../../runners/registry.js';
import { isWorthRepeating } from '../../verdict/fates.js';
import type { Judged } from '../../verdict/judge.js';
import type { Job, Output } from '../job.js';
import type { Host } from '../process/host.js';
import type { RunningJob } from '../process/running-job.js';
import { contextHider, hideIn } from './context.js';
import { recheck } from './recheck.js';
import { repeatTests } from './repeat.js';

/** What the job's choice leaves out of the project's test files. It holds only the marks that apply. */
export function leftOut({ files, tests = [] }: Pick<Job, 'files' | 'tests'>, all: readonly string[]): Coverage {
  if (!files) return {};
  const chosen = new Set([...files, ...tests]);
  const inEachProject = groupBy(all, withoutProject);
  const lacksProject = (id: string): boolean => {
    const rest = withoutProject(id);
    return (inEachProject.get(fileOf(rest)) ?? []).some(
      (file) => !chosen.has(withProject(rest, splitProject(file)[0])),
    );
  };
  return {
    ...(all.some((file) => !chosen.has(file)) && { someFiles: true }),
    ...([...chosen].some(lacksProject) && { someProjects: true }),
  };
}

/** Where a part's results go. */
export interface ResultSink {
  /** Judges a result without counting it. */
  peek(result: Result): Judged;
  add(result: Result): unknown;
}

/** One runner's part of a run: all of it, a package's, or a target's shard. Making one starts the runner. */
export class Part {
  readonly host: Host;
  readonly job: Job;
  readonly #output: Output;
  readonly running: RunningJob;
  /** The ids of the files that it has a result for. */
  readonly files = new Set<string>();

  constructor(host: Host, job: Job, output: Output) {
    this.host = host;
    this.job = job;
    this.#output = output;
    this.running = host.start(job, output);
  }

  /**
   * Hands over its results, each with `origin` as that annotation, and says how it ended. A regression is handed over
   * only after its rechecks, and under `--repeat` every result waits for the end.
   */
  async follow(
    sink: ResultSink,
    origin: string | undefined,
    { rules, header }: { rules: Rules; header: RunHeader },
  ): Promise<RunEnd> {
    const { job, running } = this;
    const [rechecks = 0, repeats = 0] = [rules.options.recheck, rules.checking?.check.repeat];
    const waiting: Result[] = [];
    const add = (result: Result): void => {
      if (repeats > 0) waiting.push(result);
      else sink.add(result);
    };
    const hide = contextHider(job.context);
    const awaited = job.tests && new Set(job.tests);
    const partlyChosen = new Set<string>();
    const toRecheck: Result[] = [];
    let hasSeenFailure = false;
    const withOrigin = (result: Result): Result =>
      (job.target ?? origin) === undefined
        ? result
        : result.annotate({ [Result.TARGET]: job.target, [Result.ORIGIN]: origin });
    const isRegression = (result: Result): boolean => sink.peek(withOrigin(result)).verdict === 'regression';

    await running.follow((result) => {
      this.files.add(fileOf(result.id));
      const unchosen = awaited && result.kind === 'test' && !awaited.delete(result.id);
      if (unchosen && result.outcome === 'UNTESTED') {
        partlyChosen.add(fileOf(result.id));
        // To narrow a SKIP pattern, `prune` must know all the tests that it keeps out.
        if (!job.unskip || !result.has(Result.HELD_BACK)) return;
      }
      withOrigin(result);
      if (hide) hideIn(result, hide);
      if (result.outcome === 'PASS' || !isRegression(result)) return add(result);
      const excusedForNow = job.excuseAll && !result.has(Result.INEXCUSABLE);
      hasSeenFailure ||= !excusedForNow;
      if (excusedForNow && result.kind === 'test' && rechecks > 0) toRecheck.push(result);
      else add(result);
    });

    const { end, notes } = running;
    const start = (again: Job): RunningJob => this.host.start(again, this.#output);
    if (end.complete && notes.schedule)
      await recheck({ start, job, schedule: notes.schedule, failed: toRecheck, isRegression }, rechecks);
    toRecheck.forEach(add);
    if (end.complete && repeats > 0) {
      const { fates } = rules.checking!.compare(
        [{ source: '', header, end, results: waiting }],
        checkoutAt(rules.root).exists,
      );
      await repeatTests(
        this.host,
        job,
        fates.filter(isWorthRepeating).map(({ now }) => now!.judged.result),
        repeats,
      );
    }
    for (const result of waiting) sink.add(result);

    const loaded = new Set(end.loaded);
    const vanished = [...(awaited ?? [])].filter((id) => loaded.has(fileOf(id)));
    const problems = [
      ...end.problems,
      ...this.#exitProblems(end, hasSeenFailure),
      ...vanished.map((id) => messages.chosenVanished({ id })),
    ];
    // A file whose other tests are left out of the results must not prove that they are gone.
    const skipped = [...(end.skipped ?? []), ...partlyChosen];
    return { ...end, ...leftOut(job, notes.files), problems: hide ? problems.map(hide) : problems, skipped };
  }

  /** What the runner's exit says that its results do not. `hasSeenFailure` says that a test has given it cause to fail. */
  #exitProblems(end: RunEnd, hasSeenFailure: boolean): string[] {
    const { header, exit, ending } = this.running;
    if (this.job.target !== undefined && !end.complete) return [messages.targetDied({ ending })];
    if (end.problems.length > 0) return [];
    if (!header) return [messages.runnerNeverBegan({ ending })];
    if (!end.complete) return [];
    // That a runner has found no tests says more than its exit code.
    if (this.files.size === 0 && !end.mayBeEmpty) return [];
    return exit.status === 0 || hasSeenFailure ? [] : [this.runnerFailed()];
  }

  runnerFailed(): string {
    const runner = RUNNERS[this.running.header!.annotations['qmexpect.runner'] as RunnerName].title;
    return messages.problemRunnerFailed({ runner });
  }
}
