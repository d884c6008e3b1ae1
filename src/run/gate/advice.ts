/** What to do about a run that was cut short, or that did not do all that it was told. */
import { skipLine } from '../../expectations/format.js';
import { messages } from '../../messages/catalogue.js';
import { formatPlace } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { Rules } from '../../project/rules.js';
import { Result } from '../../result/result.js';
import { CALLING_SCRIPT, type RunHeader } from '../../result/run.js';
import { runnerFlag, type RunnerName, RUNNERS } from '../../runners/registry.js';
import type { Judged } from '../../verdict/judge.js';
import type { Problem } from './watch-memory.js';

const isBail = (arg: string = ''): boolean => /^(?:--(?:bail|max-failures)(?:=|$)|-[bx]$)/.test(arg);

export function hasBail(args: readonly string[]): boolean {
  return args.some(isBail);
}

/** A runner does not take a flag twice. */
export function withoutBail(args: readonly string[]): string[] {
  return args.filter((arg, index) => !isBail(arg) && !(/^\d+$/.test(arg) && isBail(args[index - 1])));
}

/** How `qmexpect run` would repeat a run that the runner's own command has started, perhaps from a package script. */
export function commandOfRunner({ annotations }: RunHeader): string[] {
  const script = annotations[CALLING_SCRIPT];
  if (script) return ['run', '--script', script, '--'];
  const runner = annotations['qmexpect.runner'] as RunnerName;
  const args = process.argv.slice(2).filter((arg, index) => index > 0 || !RUNNERS[runner].runOnce.includes(arg));
  return ['run', ...runnerFlag(runner), '--', ...args];
}

/** `command` is the arguments of qmexpect, up to the last that is for the runner. */
export function bailAdvice(command: readonly string[], runner: RunnerName): string {
  return messages.stoppedByBail({ command: qmexpectCommand([...withoutBail(command), RUNNERS[runner].noBail]) });
}

/** `tests` are those that were running when the process of the `file` ended, and `list` names the expectations. */
export function crashAdvice(file: string, tests: readonly string[], list: string): string {
  if (tests.length === 0) return messages.crashOutsideTests({ file });
  const lines = tests.map((test) => `\n  ${skipLine(test, messages.crashReason())}`);
  return messages.crashInTests({ count: lines.length, list }) + lines.join('');
}

/** Their messages, with the lines for all tests that crashed in one block, which is pasted at once. */
export function problemMessages(problems: readonly Problem[], list: string): string[] {
  const crashed = [...new Set(problems.flatMap((problem) => problem.crashed ?? []))].sort();
  const others = problems.flatMap(({ message, crashed: own }) => (own?.length ? [] : message));
  const suspects = [...new Set(problems.flatMap((problem) => problem.running ?? []))].sort();
  const lines = suspects.map((test) => `\n  ${skipLine(test, messages.unhandledReason())}`);
  return [
    ...(crashed.length > 0 ? [crashAdvice('', crashed, list)] : []),
    ...(lines.length > 0 ? [messages.unhandledInTests({ count: lines.length, list }) + lines.join('')] : []),
    ...others,
  ];
}

/** `kept` are the known failures of a run that was told to update snapshots. */
export function snapshotAdvice(kept: readonly Judged[]): string[] {
  const example = kept.find(({ result }) => /snapshot/i.test(result.get(Result.EXCEPTION) ?? '')) ?? kept[0];
  if (!example) return [];
  const place = formatPlace(example.expectation.entries[0]!);
  return [messages.snapshotsKept({ count: kept.length, id: example.result.id, place })];
}

/** For a run that a task runner may replay. Few runs are tasks, so the code for that is loaded only in one. */
export async function taskNotices(rules: Rules): Promise<string[]> {
  const mayBeTask = Object.keys(process.env).some((name) => name.endsWith('_HASH'));
  return mayBeTask ? (await import('../task-runners/caches.js')).noticesAsTask(rules) : [];
}
