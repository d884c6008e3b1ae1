/** Sets the way in which a test fails now beside the way in which it did. */
import { messages } from '../messages/catalogue.js';
import { accountOf } from '../result/account.js';
import type { Result } from '../result/result.js';
import { shorten } from '../result/text.js';

const SHOWN_LINES = 4;
const SHOWN_WIDTH = 160;

/** A long line, from a little before the place where it parts from `other`. */
function excerpt(line: string, other: string = ''): string {
  let shared = 0;
  while (shared < line.length && line[shared] === other[shared]) shared++;
  const from = shared - SHOWN_WIDTH / 4;
  return shorten(line.length > SHOWN_WIDTH && from > 0 ? `…${line.slice(from)}` : line, SHOWN_WIDTH);
}

function linesOnlyIn(own: readonly string[], other: readonly string[]): string[] {
  return own.filter((line) => !other.includes(line));
}

function shown(lines: readonly string[], others: readonly string[]): string[] {
  const more = lines.length - SHOWN_LINES;
  return [
    ...lines.slice(0, SHOWN_LINES).map((line, index) => excerpt(line.trim(), others[index]?.trim())),
    ...(more > 0 ? [messages.detailMoreLines({ count: more })] : []),
  ].map((line) => `  ${line}`);
}

/** Both causes and, where those do not tell all, the lines that only one of the two failures has. */
export function contrast(before: string, result: Result): string {
  const [[oldCause = '', ...olds], [cause = '', ...news]] = [before.split('\n'), accountOf(result).split('\n')];
  const told = oldCause !== cause && Math.max(olds.length, news.length) <= 2;
  const [gone, come] = told ? [[], []] : [linesOnlyIn(olds, news), linesOnlyIn(news, olds)];
  return [
    messages.changedKnown(),
    messages.changedBefore({ cause: oldCause }),
    ...shown(gone, come),
    messages.changedNow({ cause }),
    ...shown(come, gone),
  ].join('\n');
}
