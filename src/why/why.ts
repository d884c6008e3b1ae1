/** `qmexpect why`, from the question to the diagnoses. */
import { factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { qmexpectCommand } from '../messages/shell.js';
import { REPOSITORY_VARIABLES } from '../project/git.js';
import type { AllOptions } from '../project/options.js';
import { openRules } from '../project/rules.js';
import { warn } from '../report/sinks.js';
import { coloursFor } from '../report/terminal.js';
import { fileOf, SEPARATOR, splitProject } from '../result/id.js';
import { type Annotations, isFailure } from '../result/result.js';
import { SCRIPT } from '../result/run.js';
import type { Job } from '../run/job.js';
import { interruption, superviseUntil } from '../run/process/children.js';
import { diagnosesOf } from './diagnosis.js';
import { runnersToAsk } from './jobs.js';
import { type LastRun, namedSuspects, readLastRun } from './last-run.js';
import { observe } from './observe.js';
import { activityOf, clearProgress, type Diagnosis, formatDiagnoses, showProgress } from './report.js';
import { openRepository, type Repository } from './repository.js';
import { type Run, TrialRunner } from './run-trials.js';
import { investigate } from './search/investigate.js';

export interface Request {
  readonly root: string;
  readonly flags: Partial<AllOptions>;
  readonly options: AllOptions;
  /** What to diagnose in place of the last run's regressions. */
  readonly labels: readonly string[];
  readonly since: string;
  /** As the command line alone would start the runner. */
  readonly job: Job;
  readonly scriptChosen: boolean;
  readonly json: boolean;
}

interface Setting {
  readonly trials: TrialRunner;
  readonly job: Job;
  readonly last: LastRun | undefined;
  readonly repository: Repository | string;
  readonly expectations: Expectations;
}

const filesOf = (ids: readonly string[]): string[] => [...new Set(ids.map(fileOf))];

async function firstRun(trials: TrialRunner, files: readonly string[]): Promise<Run> {
  showProgress(activityOf({ files }, trials.runs + 1));
  const run = await trials.runToday({ files });
  if (run.running.header || interruption()) return run;
  throw new InputError(`${messages.whyNoStart({ trouble: run.trouble ?? '' })}\n${run.output.trim()}`.trim());
}

/** Those of the tests that have an entry for a failure, live or expired, each with that entry. */
function entriesFor(ids: readonly string[], expectations: Expectations, here: Annotations): Map<string, Entry> {
  const facts = factsOf(here);
  const found = ids.flatMap((id) => {
    const [project, rest] = splitProject(id);
    const { entries, expired } = expectations.lookup(rest, { facts, project, target: 'local', today: utcDay() });
    const entry = [...entries, ...expired].find(({ outcomes }) => outcomes.some(isFailure));
    return entry ? [[id, entry] as const] : [];
  });
  return new Map(found);
}

async function diagnose(labels: readonly string[], setting: Setting): Promise<Diagnosis[]> {
  const { trials, job, last, repository, expectations } = setting;
  let run = await firstRun(trials, filesOf(labels.length > 0 ? labels : last!.regressions));
  const ids = labels.length === 0 ? last!.regressions : run.trouble ? labels : namedSuspects(labels, run, last);
  const trial = { files: filesOf(ids) };
  const all = [...new Set([...(last?.files ?? run.running.notes.files), ...trial.files])];
  // A folder may have been named, of which only some files are in question.
  if (ids.length > 0 && filesOf(run.results.map(({ id }) => id)).length > trial.files.length)
    run = await firstRun(trials, trial.files);

  const first = { trial, observation: interruption() ? undefined : observe(run) };
  const history = typeof repository === 'string' ? undefined : repository.history;
  const here = run.running.header?.annotations ?? {};
  const listed = entriesFor(ids, expectations, here);
  const answers = await investigate(
    { ids, first, files: all, history, listed: new Set(listed.keys()) },
    (wanted, range) => {
      if (!interruption()) showProgress(activityOf(wanted, trials.runs + 1, range));
      return trials.observe(wanted);
    },
  );
  const results = new Map(run.results.map((result) => [result.id, result]));
  return diagnosesOf(answers, { job, repository, last, results, here, listed });
}

/** Signals are held off until the worktree is gone. */
async function diagnoseAndCleanUp(labels: readonly string[], setting: Setting): Promise<Diagnosis[]> {
  const work = diagnose(labels, setting).finally(() => setting.trials.close().finally(clearProgress));
  await superviseUntil(
    () => {},
    work.then(() => ({ status: 0 })),
  );
  return work;
}

export async function why(request: Request): Promise<void> {
  const { root, options, labels, since, job: given, scriptChosen, json } = request;
  // The scripts that run in a worktree may call git too.
  for (const name of REPOSITORY_VARIABLES) delete process.env[name];
  const last = await readLastRun(request, labels);
  const rules = last?.rules ?? (await openRules(root, options));
  const { expectations } = rules;
  const repository = await openRepository(root, since, rules.options.outcomes);
  const diagnoses: Diagnosis[] = [];
  let runs = 0;
  for (const { job, ...start } of await runnersToAsk(root, labels, last, given, scriptChosen)) {
    // At an earlier commit, the list may have kept the very test from running.
    const unskip = [...start.labels.filter((label) => label.includes(SEPARATOR)), ...(start.last?.regressions ?? [])];
    const trials = new TrialRunner(
      root,
      { ...job, unskip },
      typeof repository === 'string' ? undefined : repository,
      showProgress,
    );
    const words = [...(job.script ? ['--script', job.script] : []), ...job.args].join(' ');
    if ((job.args !== given.args && job.args.length > 0) || job.script !== given.script)
      warn(messages.whyAsLastRun({ words: job.folder ? `${words} (${job.folder})` : words }));
    // A command that we print is for the root.
    const printed = job.folder ? { ...job, script: last?.header.annotations[SCRIPT] ?? given.script } : job;
    diagnoses.push(
      ...(await diagnoseAndCleanUp(start.labels, { trials, job: printed, last: start.last, repository, expectations })),
    );
    runs += trials.runs;
    if (interruption()) break;
  }

  const nothing = last?.red
    ? messages.whyRedOtherwise({ command: qmexpectCommand(['summarize']) })
    : messages.whyNothing();
  const text = formatDiagnoses(diagnoses, coloursFor(io.stdout.isTTY)) || nothing;
  io.stdout.write(`${json ? JSON.stringify({ diagnoses, runs }, undefined, 2) : text}\n`);
}
