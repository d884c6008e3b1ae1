import { join } from 'node:path';
import { EntrySet, type Expectations } from '../../expectations/expectations.js';
import { combine } from '../../fields/sources.js';
import { messages } from '../../messages/catalogue.js';
import { explain, InputError } from '../../messages/error.js';
import { printCommandsFor } from '../../messages/shell.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import { allFields, mergeGateOptions, resolveOptions, type UserOptions } from '../../project/options.js';
import { originHere } from '../../project/origin.js';
import { openRules, type Rules } from '../../project/rules.js';
import { warn } from '../../report/sinks.js';
import type { Sink } from '../../report/stream.js';
import { printable } from '../../report/terminal.js';
import { isPartial } from '../../result/coverage.js';
import { fileOf, parseId } from '../../result/id.js';
import { pathFrom } from '../../result/paths.js';
import { isFailure, Result } from '../../result/result.js';
import { END_TIME, type RunEnd, type RunHeader, type Shard, type Start } from '../../result/run.js';
import { type RunnerName, RUNNERS } from '../../runners/registry.js';
import { isKnownFailure, type Judged, reasonOf } from '../../verdict/judge.js';
import type { ScriptHook } from '../script/hook-setup.js';
import { bailAdvice, commandOfRunner, crashAdvice, problemMessages, snapshotAdvice, taskNotices } from './advice.js';
import { type CommandRequest, hookAround, JOB_FILES, takeRequest, tellCommand } from './command-request.js';
import { endFalseStart, raiseExitCode, watchExit } from './exit.js';
import { annotationsHere, headerFor } from './header.js';
import type { Joined } from './join.js';
import { planner, resultsWithin } from './plan.js';
import { CommandRecorder, type Recorder, type RecorderSetup } from './recorder.js';
import { choosesTests, unsupported } from './runner-command.js';
import { type Problem, watchMemory } from './watch-memory.js';

/** What a reporter tells the gate about its runner. */
export interface GateSetup {
  readonly runner: RunnerName;
  readonly root: string;
  /** The options of each reporter that the config names as the gate. */
  readonly options: readonly unknown[];
  readonly shard?: Shard | undefined;
  /** The runner's seed, if it shuffles the tests. */
  readonly seed?: number | undefined;
  readonly watch: boolean;
  /** Whether the command line names files. */
  readonly hasOperands: boolean;
  /** Whether the runner was told to update snapshots. */
  readonly updating: boolean;
  /** Whether the runner prints a report of its own. */
  readonly runnerPrintsReport: boolean;
  /** Whether the runner writes data to standard output. */
  readonly stdoutTaken: boolean;
  /** For a run that is replayed: its annotations as they were. */
  readonly annotations?: RunHeader['annotations'] | undefined;
  /** Lets the reporter choose the moment at which the text report appears. */
  readonly screen?: (sink: Sink) => Sink;
  /** Whether the runner will exit red, where it has not set the exit code by the time the process ends. */
  readonly runnerFailed?: () => boolean;
  /** Called if the process exits before the run has ended, for the reporter to say what has crashed. */
  readonly exitingEarly: (code: number) => void;
}

/**
 * The gate inside a runner. It tells the reporter which failures to show to the runner as
 * skipped, and after that it only ever raises the exit code. After a fault of its own it excuses nothing.
 */
export class Gate {
  readonly #setup: GateSetup;
  readonly #faults: string[] = [];
  #request: CommandRequest | undefined = takeRequest();
  readonly #target: string = this.#request?.target ?? 'local';
  /** Present if the runner is part of a script's run, though the command has not started it. */
  #joined: Joined | undefined;
  #counts: ((result: Result) => boolean) | undefined;
  readonly #files = new Set<string>();
  readonly #problems: Problem[] = [];
  /** The listed failures whose snapshots an update has left alone. */
  readonly #kept: Judged[] = [];
  #expectations: Expectations = new EntrySet([], { present: false });
  readonly #notices = new Set<string>();
  /** The file to which a person would add an entry. */
  #list: string = EXPECTATIONS_FILE;
  #recorder!: Recorder;
  #state: 'running' | 'green' | 'red' = 'running';
  header!: RunHeader;
  planFor!: ReturnType<typeof planner>;

  private constructor(setup: GateSetup) {
    this.#setup = setup;
  }

  /** Never throws: a run that cannot be gated still runs, and is red. */
  static async open(setup: GateSetup): Promise<Gate> {
    const gate = new Gate(setup);
    await gate.#open();
    return gate;
  }

  async #open(): Promise<void> {
    const { root, runner, shard, watch, annotations, seed } = this.#setup;
    const configured = mergeGateOptions(this.#setup.options);
    const hook = !this.#request && hookAround();
    if (hook) await this.#join(JSON.parse(hook) as ScriptHook).catch((error: unknown) => this.fault(error));
    // Playwright does not wait for the gate, and goes on to its global setup.
    if (!watch && !this.#request) watchExit((code) => endFalseStart(root, configured as UserOptions, code));
    // A run of many packages asks git once, for them all.
    const origin = annotations || this.#request?.top !== undefined ? undefined : originHere(root);
    await this.#wordCommands().catch((error: unknown) => this.fault(error));
    const options =
      this.attempt(() => resolveOptions(root, configured, this.#request?.options)) ?? combine(allFields, []);
    const own = annotations
      ? { ...annotations, ...options.annotations }
      : { ...annotationsHere(root, runner, seed), ...(await origin) };
    const start: Start | undefined = annotations
      ? undefined
      : { by: 'runner', flags: [], runnerArgs: process.argv.slice(2) };
    this.header = headerFor({ root, options }, { annotations: own, shard, start });
    // The expectations may be the last run's results, so they are read before those are replaced.
    // Under `qmexpect run`, it is the command that compares the lists with their base.
    const rules = await openRules(root, this.#request ? { ...options, against: '' } : options, {
      top: this.#request?.top,
    }).catch((error: unknown): Rules => {
      this.fault(error);
      return { root, options, failOn: options.failOn, expectations: this.#expectations };
    });
    this.#expectations = rules.expectations;
    this.planFor = planner({
      expectations: this.#faults.length > 0 && !this.#expectations.present ? undefined : this.#expectations,
      annotations: this.header.annotations,
      target: this.#target,
      updating: this.#setup.updating,
      tests: this.#request?.tests,
      labels: this.#request?.labels,
      unskip: this.#request?.unskip,
    });
    if (options.outcomes && this.#expectations.kind === 'entries') this.#list = pathFrom(root, options.outcomes);
    const version = this.attempt(() => unsupported(process.argv[1]));
    if (version?.older) this.fault(new InputError(version.message));
    else if (version) this.notice(version.message);
    if (!this.#request) for (const notice of await taskNotices(rules)) this.notice(notice);
    this.#recorder = await this.#openRecorder(rules, configured);
    watchExit(watch ? undefined : (code) => this.#exiting(code));
  }

  async #join(hook: ScriptHook): Promise<void> {
    this.#joined = await (await import('./join.js')).joinRunAround(this.#setup.root, hook, this.#setup.watch);
    this.#request = this.#joined.request;
    if (this.#request.labels) this.#counts = resultsWithin(this.#request.labels);
  }

  async #wordCommands(): Promise<void> {
    if (this.#request?.manager) printCommandsFor(this.#request.manager);
    else await (await import('../../project/package-manager.js')).wordCommandsFor(this.#setup.root);
  }

  async #openRecorder(rules: Rules, configured: unknown): Promise<Recorder> {
    const { root, shard, watch, runnerPrintsReport, stdoutTaken, screen } = this.#setup;
    const opening: RecorderSetup = {
      header: this.header,
      rules,
      faults: this.#faults,
      fault: (error) => this.fault(error),
    };
    if (this.#request)
      return new CommandRecorder(
        this.#request,
        { root, isOnTarget: this.#request.target !== undefined, options: configured, runnerPrintsReport, stdoutTaken },
        opening,
      );
    const setting = runnerPrintsReport ? 'runnerPrintsReport' : 'alone';
    const { openOwnVerdict } = await import('./own-verdict.js');
    return openOwnVerdict({ base: root, shard, setting, stdoutTaken, screen, watch }, opening);
  }

  fault(error: unknown): void {
    const fault = explain(error);
    if (this.#faults.includes(fault)) return;
    this.#faults.push(fault);
    warn(fault);
  }

  /** Records a reason for red that belongs to no result. `path` is that of the test file that it came from. */
  problem(message: string, path?: string, running?: readonly string[]): void {
    this.#problems.push({ message, path, running });
  }

  /** Records what the reader should know, though it is no reason for red. */
  notice(message: string): void {
    this.#notices.add(message);
  }

  /** Records that the process of a file has ended while these tests ran. */
  crashed(file: string, tests: readonly string[]): void {
    this.#problems.push({ message: crashAdvice(file, tests, this.#list), path: parseId(file).path, crashed: tests });
  }

  /** Records that the runner's `bail` has cut the run short. */
  bailed(): void {
    if (!this.#setup.watch)
      this.notice(bailAdvice(this.#request?.command ?? commandOfRunner(this.header), this.#setup.runner));
  }

  /**
   * The file in which to note the tests that run in this process. If it is killed, `qmexpect run` reads there which
   * were running.
   */
  get marks(): string | undefined {
    return this.#request && join(this.#request.folder, JOB_FILES.marks);
  }

  get hasFaults(): boolean {
    return this.#faults.length > 0;
  }

  get conditionNames(): ReadonlySet<string> | undefined {
    return this.#expectations.conditionNames;
  }

  /** Whether the id of some entry holds this text. */
  lists(text: string): boolean {
    return this.#expectations.entries.some(({ id }) => id.includes(text));
  }

  /** Runs a part of the reporter. What it throws becomes a fault. */
  attempt<Value>(action: () => Value): Value | undefined {
    try {
      return action();
    } catch (error) {
      this.fault(error);
      return undefined;
    }
  }

  /** Whether `add` would excuse this result, without adding it. */
  wouldExcuse(result: Result): boolean {
    return isKnownFailure(this.#recorder.peek(result.set(Result.TARGET, this.#target)));
  }

  /** Records a result. If the runner is to see it as skipped, returns the note to show with it. */
  add(result: Result): string | undefined {
    result.annotations[Result.TARGET] ??= this.#target;
    const { watch, root, updating } = this.#setup;
    if (this.#joined) this.#files.add(fileOf(result.id));
    if (this.#counts?.(result) === false) return isFailure(result.outcome) ? messages.skippedNote() : undefined;
    const isUntested = result.outcome === 'UNTESTED';
    if ((isUntested || this.#request?.unskip) && this.#recorder.peek(result).expectation.outcomes.includes('SKIP'))
      result.set(isUntested ? Result.HELD_BACK : Result.UNSKIPPED, 'true');
    if (watch && !watchMemory(root).add(result)) return undefined;
    const judged = this.#recorder.add(result);
    if (!this.#excuses(judged)) return undefined;
    if (updating && result.kind === 'test' && isKnownFailure(judged)) this.#kept.push(judged);
    const reason = reasonOf(judged.expectation);
    return messages.excusedNote({ outcome: result.outcome }) + (reason ? `: ${printable(reason)}` : '');
  }

  #excuses(judged: Judged): boolean {
    if (this.#faults.length > 0 || !isFailure(judged.result.outcome)) return false;
    return isKnownFailure(judged) || (this.#request?.excuseAll === true && !judged.result.has(Result.INEXCUSABLE));
  }

  /** Ends the run, and says whether the reporter must make it red. Under `qmexpect run`, the command gives the verdict. */
  async finish(ending: () => RunEnd | Promise<RunEnd>): Promise<boolean> {
    let end: RunEnd = { complete: false, problems: [] };
    try {
      end = await ending();
    } catch (error) {
      this.fault(error);
    }
    try {
      // After a fault some results may be missing, which must not pass for tests that are gone.
      const loaded = this.#faults.length > 0 || this.#counts ? [] : end.loaded;
      if (this.#joined) tellCommand(this.#joined.request, { notes: { files: [...this.#files] } });
      const { watch, root, runner, hasOperands } = this.#setup;
      const narrowed = isPartial(end) || (this.header.shard !== undefined && !this.#request?.target);
      const byCall = watch || hasOperands || this.#request?.files !== undefined || choosesTests(runner);
      const filtered = end.filtered || (this.#request?.tests ?? this.#counts) !== undefined;
      const { results, problems } = watch
        ? watchMemory(root).close(root, filtered, this.#problems)
        : { results: [], problems: this.#problems };
      for (const result of results) this.#recorder.add(result);
      const notices = [...(end.notices ?? []), ...this.#notices, ...snapshotAdvice(this.#kept)];
      const isRed = await this.#recorder.finish({
        ...end,
        problems: [...new Set([...end.problems, ...problemMessages(problems, this.#list)])],
        ...(notices.length > 0 && { notices }),
        ...(narrowed && !byCall && { narrowedByConfig: true }),
        ...(this.#counts && { mayBeEmpty: true }),
        loaded,
        filtered,
        annotations: { [END_TIME]: new Date().toISOString() },
      });
      this.#state = isRed ? 'red' : 'green';
    } catch (error) {
      this.fault(error);
      this.#state = 'red';
    }
    return this.#joined ? this.#joined.leave() : this.#state === 'red' && !this.#request;
  }

  /** Called as the process exits. A run that never ended is red, and a red runner must not leave green results behind. */
  #exiting(code: number): void {
    if (this.#state === 'running') {
      raiseExitCode();
      this.attempt(() => this.#setup.exitingEarly(code));
      const problems = [messages.problemEarlyExit(), ...problemMessages(this.#problems, this.#list)];
      this.#recorder.cutShort(problems);
    } else if (this.#state === 'green' && (code !== 0 || this.#setup.runnerFailed?.())) {
      const reason = messages.problemRunnerFailed({ runner: RUNNERS[this.#setup.runner].title });
      this.attempt(() => this.#recorder.overrule?.(reason));
    }
  }
}
