/** One run of all the runners that a script starts, in turn or at once. */
import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { packageManager } from '../../project/package-manager.js';
import type { Job, Output } from '../job.js';
import { endingOf, exitCodeOf, interruption, stopChildren } from '../process/children.js';
import { startFromRoot } from '../process/rebased-host.js';
import { prepareTurbo } from '../script/caches.js';
import { ScriptRun } from '../script/script-run.js';
import type { StandIn } from '../script/stand-in.js';
import { type Step, stepsOf } from '../script/steps.js';
import { joinParts } from './join-parts.js';
import { type Call, finishRun, type Opened, openRun } from './judge-and-report.js';
import { judgePart, type Part } from './part.js';
import { Share } from './share.js';

/** What the root's options say must hold in each package's runner too, which reads only its own. */
function forPackages(job: Job, { options: { outcomes, baseline, annotations } }: Call): Job {
  return {
    ...job,
    options: { ...job.options, annotations, ...(outcomes && { outcomes }), ...(baseline && { baseline }) },
  };
}

function keepingGoing({ command = [], args }: Job): string {
  const own = command.slice(0, command.indexOf('--'));
  return qmexpectCommand([...own, '--keep-going', ...(args.length > 0 ? ['--', ...args] : [])]);
}

/** Returns a function that says whether a package's task may run tests. In doubt it may, which only costs its place in a cache. */
function testsAmong(steps: readonly Step[], parts: readonly Part[]): (folder: string, task: string) => boolean {
  return (folder, task) => {
    const step = steps.find((each) => each.folder === folder);
    if (step?.scripts.includes(task) || /test|spec|e2e/i.test(task)) return true;
    // The text of a script does not always show which task started a runner.
    return task !== 'build' && parts.some((part) => part.folder === folder && (!step || part.code !== 0));
  };
}

export async function judgeScript(call: Call, job: Job, output: Output): Promise<number> {
  const { script: name, keepGoing } = call.options;
  const steps = await stepsOf(call.root, name);
  // With one runner, its config has the last word on the root and the options.
  const several = steps.length > 1 || steps.some(({ folder, starts }) => folder !== '' || starts > 1);
  const turbo = await prepareTurbo(call.root, call.options, job);
  const script = new ScriptRun(call.root, name, await packageManager(call.root), output, turbo?.variables);
  let opening: Promise<Opened> | undefined;
  let stopping = false;

  async function gate(standIn: StandIn, isFirst: boolean): Promise<Part> {
    const leads = isFirst && !several;
    const root = several || isFirst ? call.root : (await opening!).root;
    const host = leads ? standIn : { start: startFromRoot(standIn, root, standIn.cwd) };
    const share = new Share(host, several ? forPackages(job, call) : job, output);
    const begun = share.attempt.begin();
    const opened = await (opening ??= begun.then(() => openRun(call, [share], several)));
    await begun;
    const starts = steps.find(({ folder }) => join(call.root, folder) === standIn.folder)?.starts ?? 1;
    const part = await judgePart(opened, share, standIn, { leads, alone: starts === 1 });
    const code = keepGoing && part.end && !interruption() ? 0 : part.code;
    stopping ||= code !== 0 && part.end !== undefined;
    standIn.leave(code);
    return part;
  }

  const gating: Promise<Part>[] = [];
  for await (const standIn of script.runners()) {
    gating.push(gate(standIn, gating.length === 0));
    // It is thrown below, once the script has ended.
    gating.at(-1)!.catch(() => (stopChildren('SIGTERM'), standIn.leave(1)));
  }
  await Promise.allSettled(gating);
  const [parts, exit] = [await Promise.all(gating), await script.exited];
  const opened = await (opening ?? openRun(call, [], several));
  const red = new Set(parts.flatMap(({ folder, code }) => (code === 0 ? [] : folder)));
  const end = joinParts(parts, {
    steps: several ? steps : [],
    cached: turbo?.close(testsAmong(steps, parts), red) ?? [],
    stopping,
    exit,
    again: keepingGoing(job),
  });
  const ranNone = parts.length === 0 && !end.mayBeEmpty;
  const failed = exit.status !== 0 && !stopping && !interruption();
  const ofScript = ranNone
    ? script.withoutRunner(exit)
    : failed && messages.scriptStepFailed({ name, ending: endingOf(exit) });
  opened.run.close({
    ...end,
    complete: end.complete && !ranNone,
    problems: [...(ofScript ? [ofScript] : []), ...end.problems],
    notices: [...end.notices!, ...opened.notices],
  });
  // A step that has failed must not end in a green report, though the whole run may not show why.
  if (!(await opened.run.isRed()))
    for (const { reasons } of parts) for (const reason of reasons) opened.run.addProblem(reason);
  return finishRun(opened, Math.max(0, ...parts.map(({ own }) => own)) || exitCodeOf(exit));
}
