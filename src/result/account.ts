/** A short text of how a test failed, kept so that a later failure can be set beside it. */
import { DIFF_HEAD, unlikeSides } from './difference.js';
import { Result } from './result.js';
import { shorten } from './text.js';

const KEPT_LINES = 100;
const KEPT_WIDTH = 1000;

/** The cause, and below it the lines of the diff that differ, or else the error. */
export function accountOf(result: Result): string {
  const diff = result.get(Result.DIFF);
  const changed = diff && !unlikeSides(diff) && /^[-+]/m.test(diff) ? /^[-+]/ : /\S/;
  const details = (diff ?? result.get(Result.EXCEPTION) ?? '')
    .split('\n')
    .filter((line) => changed.test(line) && !DIFF_HEAD.test(line))
    .slice(0, KEPT_LINES);
  return [result.cause, ...details.map((line) => shorten(line.replace(/^([-+]) +/, '$1 '), KEPT_WIDTH))].join('\n');
}
