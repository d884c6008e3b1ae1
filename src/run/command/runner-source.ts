/** The sources of a run that has one runner, on this machine or in shards on several targets. */
import { messages } from '../../messages/catalogue.js';
import { warn } from '../../report/sinks.js';
import { originWithin, type RunEnd } from '../../result/run.js';
import { joinEnds } from '../../verdict/join-ends.js';
import { commitProblems } from '../../verdict/shards.js';
import type { Job } from '../job.js';
import { exitCodeOf } from '../process/children.js';
import { localHost } from '../process/host.js';
import type { Target } from '../targets/target.js';
import { type Call, isChoosing } from './call.js';
import { Part } from './part.js';
import { onTarget, type Source, type SourceEnd } from './pipeline.js';

/** The call's job for the tests that it names. If there are none, how the run ends instead. */
async function chosenJob(call: Call): Promise<{ job: Job } | SourceEnd> {
  if (!isChoosing(call)) return { job: call.job };
  const chooser = new (await import('./choose.js')).Chooser(call);
  const host = await localHost(call.rules.root, call.job.script, call.output);
  const choice = await chooser.chooseFor(host, call.job).finally(() => host.finish(1));
  await chooser.checkIds();
  return choice ? { job: { ...call.job, ...choice } } : { end: await chooser.endWithoutTests(), exitCode: 0 };
}

/** Says, before the runner prints anything, what its output will not. */
export function announce({ job: { seed, excuseAll }, output }: Call): void {
  if (typeof output === 'function') return;
  if (seed !== undefined) warn(messages.randomSeed({ seed }));
  if (excuseAll) warn(messages.provisional());
}

/** Targets whose checkouts or runners differ deal the files out differently, and some fall between them. */
function gapsBetween(parts: readonly Part[], end: RunEnd): string[] {
  const headed = parts.flatMap(({ job, running: { header } }) => (header ? { source: job.target!, header } : []));
  const ran = new Set(parts.flatMap(({ files, running }) => [...files, ...(running.end.loaded ?? [])]));
  const due = new Set(parts.flatMap(({ job, running }) => job.files ?? running.notes.files));
  const missed = end.complete ? [...due].filter((file) => !ran.has(file)) : [];
  return [
    ...commitProblems(headed),
    ...(missed[0] ? [messages.targetsMissed({ count: missed.length, file: missed[0] })] : []),
  ];
}

/** Without `targets`, the runner of this machine runs it all. */
export function runnerSource(call: Call, targets?: readonly Target[]): Source {
  async function start(job: Job): Promise<Part[]> {
    const { root } = call.rules;
    if (targets) return (await import('../targets/remote.js')).startOnTargets(targets, job, root);
    return [new Part(await localHost(root, undefined, call.output), job, call.output)];
  }

  return {
    async run(joinRun) {
      const chosen = await chosenJob(call);
      if (!('job' in chosen)) return chosen;
      announce(call);
      const parts = await start(chosen.job);
      const { run, header, rules } = await joinRun(parts);
      const ended = await Promise.all(
        parts.map(async (part) => {
          const own = part.running.header;
          const end = await part.follow(run, own && originWithin(header, own), { rules, header });
          return {
            files: part.files,
            end: { ...end, problems: end.problems.map((problem) => onTarget(part.job, problem)) },
          };
        }),
      );

      const failed = parts.find(({ running }) => running.exit.status !== 0);
      const exitCode = failed ? exitCodeOf(failed.running.exit) : 0;
      const failures = failed?.running.header ? [failed.runnerFailed()] : [];
      if (!targets) return { end: ended[0]!.end, exitCode, failures };

      const joined = joinEnds(ended);
      const gaps = gapsBetween(parts, joined);
      const end = {
        ...joined,
        complete: joined.complete && gaps.length === 0,
        problems: [...joined.problems, ...gaps],
        mayBeEmpty: parts.every(({ running }) => running.notes.mayBeEmpty),
      };
      return { end, exitCode, failures, waiting: parts };
    },
  };
}
