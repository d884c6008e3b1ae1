import { messages } from '../messages/catalogue.js';
import { Result } from './result.js';
import { sentence } from './text.js';

interface Why {
  /** The id of the setup that failed. */
  readonly blocker?: string | undefined;
  readonly todo?: boolean;
  /** What the test said as it skipped itself. */
  readonly note?: string | undefined;
}

export function untestedResult(id: string, { blocker, todo, note }: Why): Result {
  const result = new Result('test', id);
  if (blocker) return result.setOutcome('UNTESTED', messages.causeResource(), { [Result.RESOURCE]: blocker });
  return result.setOutcome('UNTESTED', note ? sentence(note) : todo ? messages.causeTodo() : messages.causeSkipped());
}
