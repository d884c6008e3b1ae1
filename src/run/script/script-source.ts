/** The source of a run under `--script`: each runner that the script starts, in turn or at once, is a part. */
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { AllOptions } from '../../project/options.js';
import type { ExitStatus } from '../../result/result.js';
import type { PartSummary } from '../../result/run.js';
import { type Call, isChoosing } from '../command/call.js';
import type { Chooser } from '../command/choose.js';
import { CollectionError } from '../command/collector.js';
import { Part } from '../command/part.js';
import type { JoinRun, Source, SourceEnd } from '../command/pipeline.js';
import { announce } from '../command/runner-source.js';
import type { Job } from '../job.js';
import { endingOf, exitCodeOf, interruption, stopChildren } from '../process/children.js';
import { Host } from '../process/host.js';
import { prepareTurbo } from './caches.js';
import { type JudgedStep, judgeStep } from './judge-step.js';
import { readScripts } from './package-scripts.js';
import { scriptEnd } from './script-end.js';
import { startScript, withoutRunner } from './script.js';
import { type PackageScript, runnersIn, scriptsReaching, type Step, stepsOf } from './steps.js';
import type { WaitingRunner } from './waiting-runner.js';

/** What the root's options say must hold in each package's runner too, which reads only its own. */
function forPackages(job: Job, { outcomes, baseline, annotations }: AllOptions): Job {
  return {
    ...job,
    options: { ...job.options, annotations, ...(outcomes && { outcomes }), ...(baseline && { baseline }) },
  };
}

function keepGoingCommand({ command = [], args }: Job): string {
  const own = command.slice(0, command.indexOf('--'));
  return qmexpectCommand([...own, '--keep-going', ...(args.length > 0 ? ['--', ...args] : [])]);
}

/**
 * Returns a function that says whether a package's task may run tests. In doubt it may, which only costs its place in a
 * cache.
 */
function testsAmong(
  expected: readonly Step[],
  judged: readonly JudgedStep[],
): (folder: string, task: string) => boolean {
  return (folder, task) => {
    const step = expected.find((each) => each.folder === folder);
    if (step?.scripts.includes(task) || /test|spec|e2e/i.test(task)) return true;
    // The text of a script does not always show which task started a runner.
    return task !== 'build' && judged.some((each) => each.folder === folder && (!step || each.exitCode !== 0));
  };
}

class ScriptSource implements Source {
  readonly #call: Call;
  /** Where runners are likely to start. */
  readonly #expected: readonly Step[];
  /** Present if the call names tests. */
  readonly #chooser: Chooser | undefined;
  /** The script itself or, for named tests in a workspace, that of each package which has some. */
  readonly #scripts: readonly PackageScript[];
  readonly hasPackages: boolean;
  /** The root of the run, which the config of a script's only runner may change. */
  #root: Promise<string> | undefined;
  /** One for each runner that has come so far. It gives nothing for one that has none of the named tests. */
  readonly #steps: Promise<JudgedStep | undefined>[] = [];
  /** How many of the runners that are expected have yet to say which of the named tests they have. */
  #unasked: number;
  #hasRedStep = false;
  /** The scripts that we have ended at a runner with nothing to run. Their exit codes say nothing. */
  readonly #endedEarly = new Set<PackageScript>();

  constructor(call: Call, expected: readonly Step[], chooser: Chooser | undefined, labels: readonly string[]) {
    const { script: name } = call.rules.options;
    this.#call = call;
    this.#expected = expected;
    this.#chooser = chooser;
    this.#scripts = chooser ? scriptsReaching(expected, name, labels) : [{ folder: '', name }];
    this.#unasked = this.#scripts.reduce((sum, script) => sum + this.#startsOf(script), 0);
    this.hasPackages = expected.length > 1 || expected.some(({ folder, starts }) => folder !== '' || starts > 1);
    if (this.hasPackages) this.#root = Promise.resolve(call.rules.root);
  }

  #startsOf({ folder, name }: PackageScript): number {
    return Math.max(1, runnersIn(readScripts(join(this.#call.rules.root, folder), name), name));
  }

  /** Stand for the other runners, in the verdict on the step of one in this folder. */
  #othersThan(folder: string): PartSummary[] {
    const others = this.#expected.filter((step) => step.folder !== folder || step.starts > 1);
    return others.map((step) => ({ folder: step.folder, someFiles: true, notRun: step.folder !== folder }));
  }

  /** The job for a runner. Nothing, if tests were named and it has none of them. */
  async #jobFor(host: Host): Promise<Job | undefined> {
    const { job: all, rules } = this.#call;
    const job = this.hasPackages ? forPackages(all, rules.options) : all;
    if (!this.#chooser) return job;
    const choice = await this.#chooser.chooseFor(host, job);
    if (--this.#unasked === 0) await this.#chooser.checkIds();
    return choice && { ...job, ...choice };
  }

  async #runPart(runner: WaitingRunner, joinRun: JoinRun): Promise<JudgedStep | undefined> {
    const { output, flags, rules } = this.#call;
    let setRoot: (root: string) => void = () => {};
    const top = this.#root;
    this.#root ??= new Promise((settle) => (setRoot = settle));
    try {
      const host = new Host(runner.startJob, { inPackage: top && { top: await top, folder: runner.cwd } });
      const job = await this.#jobFor(host);
      if (!job) return undefined;
      const part = new Part(host, job, output);
      const opened = await joinRun([part]);
      setRoot(opened.rules.root);
      const step = await judgeStep(opened, part, runner, { flags, others: (folder) => this.#othersThan(folder) });
      const exitCode = rules.options.keepGoing && step.end && !interruption() ? 0 : step.exitCode;
      this.#hasRedStep ||= exitCode !== 0 && step.end !== undefined;
      runner.release(exitCode);
      return step;
    } finally {
      setRoot(rules.root);
    }
  }

  /** Runs a script to its end. */
  async #runScript(script: PackageScript, joinRun: JoinRun, variables?: NodeJS.ProcessEnv): Promise<ExitStatus> {
    const { rules, output } = this.#call;
    let toCome = this.#startsOf(script);
    const onRunner = (runner: WaitingRunner): void => {
      // Where a script starts more runners than its text shows, there is no telling which is its last.
      const isLast = --toCome === 0 || (toCome < 0 && runner.folder !== join(rules.root, script.folder));
      const earlier = [...this.#steps];
      const step = this.#runPart(runner, joinRun);
      this.#steps.push(step);
      // A runner with nothing to run lets the script go on to its next runner, but not to the steps after its tests.
      const passOver = async (): Promise<void> => {
        if (!isLast) return runner.release(0);
        this.#endedEarly.add(script);
        await Promise.allSettled(earlier);
        runner.release(1);
      };
      // An error is thrown again by `run`, once every script has ended.
      step
        .then((judged) => (judged ? undefined : passOver()))
        .catch((error: unknown) => {
          if (!(error instanceof CollectionError)) stopChildren('SIGTERM');
          runner.release(1);
        });
    };
    return (await startScript(join(rules.root, script.folder), script.name, { output, variables, onRunner })).exited;
  }

  async run(joinRun: JoinRun): Promise<SourceEnd> {
    const {
      rules: { root, options },
      job,
    } = this.#call;
    const chooser = this.#chooser;
    const turbo = chooser ? undefined : await prepareTurbo(root, options, job);
    announce(this.#call);
    const exits = await Promise.all(this.#scripts.map((script) => this.#runScript(script, joinRun, turbo?.variables)));
    await Promise.allSettled(this.#steps);
    const steps = (await Promise.all(this.#steps)).filter((step) => step !== undefined);

    const failedAt = exits.findIndex(({ status }, at) => status !== 0 && !this.#endedEarly.has(this.#scripts[at]!));
    const [exit = { status: 0 }, { name } = this.#scripts[0]!] = [exits[failedAt], this.#scripts[failedAt]];
    const wasAsked = chooser && this.#steps.length > 0;
    if (wasAsked && exit.status === 0 && this.#unasked > 0) await chooser.checkIds();
    if (wasAsked && exit.status === 0 && steps.length === 0)
      return { end: await chooser.endWithoutTests(), exitCode: 0 };

    const red = new Set(steps.flatMap(({ folder, exitCode }) => (exitCode === 0 ? [] : folder)));
    const end = scriptEnd(steps, {
      expected: this.hasPackages && !chooser ? this.#expected : [],
      cached: turbo?.close(testsAmong(this.#expected, steps), red) ?? [],
      hasRedStep: this.#hasRedStep,
      exit,
      keepGoing: keepGoingCommand(job),
    });
    const ranNone = steps.length === 0 && !end.mayBeEmpty;
    const problems = [...end.problems];
    if (ranNone) problems.unshift(withoutRunner(name, exit));
    else if (exit.status !== 0 && !this.#hasRedStep && !interruption())
      problems.unshift(messages.scriptStepFailed({ name, ending: endingOf(exit) }));
    // The runners that had none of the named tests have no summary, so the others must not pass for all of their package.
    const parts = chooser
      ? end.parts?.flatMap((part) => [part, ...this.#othersThan(part.folder).filter(({ notRun }) => !notRun)])
      : end.parts;
    const narrowed = chooser && parts && { someFiles: true, narrowedByConfig: undefined };
    return {
      end: { ...end, ...narrowed, parts, complete: end.complete && !ranNone, problems },
      exitCode: Math.max(0, ...steps.map(({ runnerExitCode }) => runnerExitCode)) || exitCodeOf(exit),
      failures: steps.flatMap(({ reasons }) => reasons),
    };
  }
}

export async function scriptSource(call: Call): Promise<Source> {
  const { root, options } = call.rules;
  const expected = await stepsOf(root, options.script);
  if (!isChoosing(call)) return new ScriptSource(call, expected, undefined, []);
  const { Chooser, labelsOf } = await import('../command/choose.js');
  const labels = call.operands.length > 0 ? labelsOf(call.operands, root, options) : [''];
  return new ScriptSource(call, expected, new Chooser(call), labels);
}
