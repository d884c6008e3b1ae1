/** The source of a run under `--script`: each runner that the script starts, in turn or at once, is a part. */
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { AllOptions } from '../../project/options.js';
import { findRoot } from '../../project/root.js';
import { packageHolding, packagesWithTests, workspacePackages } from '../../project/workspace.js';
import { groupBy } from '../../result/group.js';
import { parseId } from '../../result/id.js';
import { isWithin, pathFrom } from '../../result/paths.js';
import type { ExitStatus } from '../../result/result.js';
import type { PartSummary, RunEnd } from '../../result/run.js';
import { adviceOnUnseenRunners } from '../advice/config-lines.js';
import { type Call, isChoosing } from '../command/call.js';
import type { Chooser } from '../command/choose.js';
import { CollectionError } from '../command/collector.js';
import { Part } from '../command/part.js';
import type { JoinRun, Source, SourceEnd } from '../command/pipeline.js';
import { announce } from '../command/runner-source.js';
import type { Job } from '../job.js';
import { endingOf, exitCodeOf, interruption, stopChildren } from '../process/children.js';
import { Host } from '../process/host.js';
import { planTaskRunners, type TaskRunnerPlan } from '../task-runners/caches.js';
import { type JudgedStep, judgeStep } from './judge-step.js';
import { readScripts } from './package-scripts.js';
import { scriptEnd } from './script-end.js';
import { startScript, withoutRunner } from './script.js';
import { type PackageScript, runnersIn, scriptsReaching, showsSeveralRunners } from './steps.js';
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

/** The flags of a call that cannot reach a runner which another program has started. */
function flagsPastJoined({ job, rules: { options } }: Call): string[] {
  const given = { '--recheck': options.recheck, '--random': job.seed, '--concurrency': job.concurrency };
  return [...Object.entries(given).flatMap(([flag, value]) => (value ? flag : [])), ...job.args];
}

/** A runner that the script has started. `step` gives nothing if it has none of the named tests. */
interface Started {
  readonly runner: WaitingRunner;
  readonly step: Promise<JudgedStep | undefined>;
}

class ScriptSource implements Source {
  readonly #call: Call;
  /** Those of the workspace, from the root. */
  readonly #packages: readonly string[];
  /** Present if the call names tests. */
  readonly #chooser: Chooser | undefined;
  /** The script itself or, for named tests in a workspace, that of each package which has some. */
  readonly #scripts: readonly PackageScript[];
  readonly #started: Started[] = [];
  /** The first runner, if it started at the root and the script shows no other. */
  #main: Part | undefined;
  /** How many of the runners that are expected have yet to say which of the named tests they have. */
  #unasked: number;
  #hasRedStep = false;
  /** The scripts that we have ended at a runner with nothing to run. Their exit codes say nothing. */
  readonly #endedEarly = new Set<PackageScript>();

  constructor(call: Call, packages: readonly string[], scripts: readonly PackageScript[], chooser?: Chooser) {
    this.#call = call;
    this.#packages = packages;
    this.#scripts = scripts;
    this.#chooser = chooser;
    this.#unasked = scripts.reduce((sum, script) => sum + this.#startsOf(script), 0);
  }

  readonly isPackage = (part: Part | undefined): boolean =>
    !part || part !== this.#main || (part.running.runnerInfo?.root ?? part.running.top) !== part.running.top;

  #startsOf({ folder, name }: PackageScript): number {
    return Math.max(1, runnersIn(join(this.#call.rules.root, folder), name));
  }

  /** The package that a runner belongs to: the innermost in which it started, or else the folder of its config. */
  #folderOf({ cwd, caller }: WaitingRunner, config: string = findRoot(cwd)): string {
    const { root } = this.#call.rules;
    const [inner, outer] = isWithin(config, cwd) ? [cwd, config] : [config, cwd];
    const listed = [inner, outer].map((each) => packageHolding(this.#packages, pathFrom(root, each))).find(Boolean);
    return listed ?? pathFrom(root, caller && caller !== root ? caller : findRoot(cwd));
  }

  /** The packages in which none of these files lies. */
  #packagesWithout(files: Iterable<string>): string[] {
    const holders = new Set(Array.from(files, (file) => packageHolding(this.#packages, parseId(file).path)));
    return this.#packages.filter((folder) => !holders.has(folder));
  }

  /** Whether the text of the script that has started a runner shows that it is the only one in its package. */
  #isAloneIn(folder: string, { script }: WaitingRunner): boolean {
    const { root, options } = this.#call.rules;
    const names = folder === '' ? [options.script] : [script ?? '', options.script];
    return Math.max(...names.map((name) => runnersIn(join(root, folder), name))) === 1;
  }

  /** Stand for the runners that may yet come, in the verdict on one step. What is missing is then judged at the end. */
  #othersThan(folder: string, runner: WaitingRunner, files: ReadonlySet<string>): PartSummary[] {
    const { root, options } = this.#call.rules;
    const isAlone = this.#isAloneIn(folder, runner);
    if (folder === '' && isAlone && !showsSeveralRunners(root, options.script)) return [];
    const elsewhere = ['', ...this.#packagesWithout(files)].filter((each) => each !== folder);
    return [
      ...elsewhere.map((each) => ({ folder: each, someFiles: true, notRun: true })),
      ...(isAlone ? [] : [{ folder, someFiles: true }]),
    ];
  }

  /** The job for a runner. Nothing, if tests were named and it has none of them. */
  async #jobFor(host: Host, runner: WaitingRunner, mayBeMain: boolean): Promise<Job | undefined> {
    const { job: all, rules } = this.#call;
    // Another program decides what follows the failure of a runner that has joined, so it is shown none.
    const excuseAll = all.excuseAll || (runner.hasJoined && rules.options.keepGoing);
    const job = { ...(mayBeMain ? all : forPackages(all, rules.options)), excuseAll };
    if (!this.#chooser) return job;
    if (runner.hasJoined) return { ...job, files: await this.#chooser.labels() };
    const choice = await this.#chooser.chooseFor(host, job);
    if (--this.#unasked === 0) await this.#chooser.checkIds();
    return choice && { ...job, ...choice };
  }

  async #runPart(runner: WaitingRunner, joinRun: JoinRun): Promise<JudgedStep | undefined> {
    const { output, flags, rules } = this.#call;
    const mayBeMain =
      this.#started.length === 0 &&
      this.#folderOf(runner) === '' &&
      !showsSeveralRunners(rules.root, rules.options.script);
    const host = new Host(runner.startJob, { inPackage: { top: rules.root, folder: runner.cwd } });
    const job = await this.#jobFor(host, runner, mayBeMain);
    if (!job) return undefined;
    const part = new Part(host, job, output);
    if (mayBeMain) this.#main = part;
    const opened = await joinRun([part]);
    const folder = this.#folderOf(runner, part.running.runnerInfo?.root);
    const others = (files: ReadonlySet<string>): PartSummary[] => this.#othersThan(folder, runner, files);
    const step = await judgeStep(opened, part, runner, { flags, folder, others, isPackage: this.isPackage(part) });
    const exitCode = rules.options.keepGoing && step.end && !interruption() ? 0 : step.exitCode;
    this.#hasRedStep ||= exitCode !== 0 && step.end !== undefined;
    runner.release(exitCode);
    return step;
  }

  /** Runs a script to its end. */
  async #runScript(
    script: PackageScript,
    joinRun: JoinRun,
    taskRunners: readonly TaskRunnerPlan[],
  ): Promise<ExitStatus> {
    const { rules, output } = this.#call;
    let toCome = this.#startsOf(script);
    const onRunner = (runner: WaitingRunner): void => {
      // Where a script starts more runners than its text shows, there is no telling which is its last.
      const isLast = --toCome === 0 || (toCome < 0 && this.#folderOf(runner) !== script.folder);
      const earlier = this.#started.map(({ step }) => step);
      const step = this.#runPart(runner, joinRun);
      this.#started.push({ runner, step });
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
    return (await startScript(join(rules.root, script.folder), script.name, { output, taskRunners, onRunner })).exited;
  }

  /** Whether a package's script has stopped at a red step before a runner that may have the same files. */
  #isHalfway(steps: readonly JudgedStep[]): boolean {
    const { root, options } = this.#call.rules;
    if (!this.#hasRedStep || this.#chooser) return false;
    const names = (folder: string): string[] => [
      options.script,
      ...this.#started.flatMap(({ runner }) => (this.#folderOf(runner) === folder && runner.script) || []),
      ...(folder ? ['test'] : []),
    ];
    const ended = groupBy(
      steps.filter(({ end }) => end),
      ({ folder }) => folder,
    );
    return [...ended].some(([folder, own]) =>
      names(folder).some((name) => runnersIn(join(root, folder), name) > own.length),
    );
  }

  async #endOf(steps: readonly JudgedStep[], exit: ExitStatus): Promise<{ end: RunEnd; unseen: string[] }> {
    const { rules, job } = this.#call;
    const withoutResults = this.#packagesWithout(steps.flatMap(({ files }) => [...files]));
    const absent = withoutResults.filter((folder) => !steps.some((step) => step.folder === folder));
    const withTests = absent.length > 0 && !this.#chooser ? await packagesWithTests(rules.root, this.#packages) : [];
    const absentWithTests = absent.filter((folder) => withTests.includes(folder));
    const end = scriptEnd(steps, {
      absent,
      absentWithTests,
      hasRedStep: this.#hasRedStep,
      isHalfway: this.#isHalfway(steps),
      exit,
      keepGoing: keepGoingCommand(job),
    });
    if (!this.#chooser || !end.parts) return { end, unseen: absentWithTests };
    // The runners that had none of the named tests have no summary, so the others must not pass for all of their package.
    const shared = this.#started
      .map(({ runner }) => ({ folder: this.#folderOf(runner), runner }))
      .filter(({ folder, runner }) => !this.#isAloneIn(folder, runner));
    const parts = [
      ...end.parts,
      ...shared.map(({ folder }) => ({ folder, someFiles: true })),
      ...(steps.some(({ folder }) => folder === '') ? [] : [{ folder: '', someFiles: true, notRun: true }]),
    ];
    return { end: { ...end, someFiles: true, narrowedByConfig: undefined, parts }, unseen: [] };
  }

  async run(joinRun: JoinRun): Promise<SourceEnd> {
    const { root } = this.#call.rules;
    const chooser = this.#chooser;
    const taskRunners = await planTaskRunners(root, chooser ? undefined : this.#call);
    announce(this.#call);
    const exits = await Promise.all(this.#scripts.map((script) => this.#runScript(script, joinRun, taskRunners)));
    await Promise.allSettled(this.#started.map(({ step }) => step));
    const steps = (await Promise.all(this.#started.map(({ step }) => step))).filter((step) => step !== undefined);
    const failedAt = exits.findIndex(({ status }, at) => status !== 0 && !this.#endedEarly.has(this.#scripts[at]!));
    const [exit = { status: 0 }, { name } = this.#scripts[0]!] = [exits[failedAt], this.#scripts[failedAt]];
    const wasAsked = chooser && this.#started.length > 0;
    if (wasAsked && exit.status === 0 && this.#unasked > 0)
      await chooser.checkIds(steps.flatMap(({ results }) => results));
    if (wasAsked && exit.status === 0 && steps.length === 0)
      return { end: await chooser.endWithoutTests(), exitCode: 0 };

    const { end, unseen } = await this.#endOf(steps, exit);
    const tools = taskRunners.flatMap(({ tool, started }) => (started ? { ...started, tool: tool.title } : []));
    const skipper = steps.length === 0 && exit.status === 0 ? tools.find(({ maySkipAll }) => maySkipAll) : undefined;
    const ranNone = steps.length === 0 && !skipper;
    const problems = [...end.problems];
    if (ranNone) problems.unshift(withoutRunner(name, exit, root, unseen.length > 0 ? unseen : ['']));
    else if (exit.status !== 0 && !this.#hasRedStep && !interruption())
      problems.unshift(
        [messages.scriptStepFailed({ name, ending: endingOf(exit) }), ...adviceOnUnseenRunners(root, unseen)].join(
          '\n',
        ),
      );
    const unheeded = this.#started.some(({ runner }) => runner.hasJoined) ? flagsPastJoined(this.#call) : [];
    const notices = [
      ...(skipper ? [messages.nothingAffected(skipper)] : []),
      ...end.notices!,
      ...tools.flatMap((each) => each.notices),
      ...(unheeded.length > 0 ? [messages.joinedWithoutFlags({ flags: unheeded.join(' ') })] : []),
    ];
    return {
      end: { ...end, complete: end.complete && !ranNone, problems, notices },
      exitCode: Math.max(0, ...steps.map(({ runnerExitCode }) => runnerExitCode)) || exitCodeOf(exit),
      failures: steps.flatMap(({ reasons }) => reasons),
    };
  }
}

export async function scriptSource(call: Call): Promise<Source> {
  const { root, options } = call.rules;
  readScripts(root, options.script);
  const packages = await workspacePackages(root);
  if (!isChoosing(call)) return new ScriptSource(call, packages, [{ folder: '', name: options.script }]);
  const chooser = new (await import('../command/choose.js')).Chooser(call);
  return new ScriptSource(call, packages, await scriptsReaching(root, options.script, await chooser.labels()), chooser);
}
