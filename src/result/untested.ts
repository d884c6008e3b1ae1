import { messages } from '../messages/catalogue.js';
import { Result } from './result.js';
import { sentence } from './text.js';

interface Why {
  /** The id of the setup that failed. */
  readonly blocker?: string | undefined;
  readonly todo?: boolean;
  /** It was meant to run, and the runner never said what became of it. */
  readonly lost?: boolean;
  /** Whether it is known not to have been left out by a filter of the call. */
  readonly chosen?: boolean;
  /** What the test said as it skipped itself. */
  readonly note?: string | undefined;
}

export function untestedResult(id: string, { blocker, todo, lost, chosen, note }: Why): Result {
  const result = new Result('test', id);
  if (blocker) return result.setOutcome('UNTESTED', messages.causeResource(), { [Result.RESOURCE]: blocker });
  if (lost) return result.setOutcome('UNTESTED', messages.causeLost());
  if (todo || chosen) result.set(Result.UNRUN, todo ? 'todo' : 'skip');
  return result.setOutcome('UNTESTED', note ? sentence(note) : todo ? messages.causeTodo() : messages.causeSkipped());
}
