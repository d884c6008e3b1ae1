import { messages } from '../messages/catalogue.js';
import { shorten } from '../result/text.js';
import type { Notice, Report } from '../verdict/report.js';

/** The most notices that a file for people or for another tool holds. */
const LIMIT = 20;

/** The notices that are not shown with a result. Those on the run come before those on a line. */
export function looseNotices({ notices, unexpected }: Report): Notice[] {
  const ids = new Set(notices.some(({ id }) => id) ? unexpected.map(({ result }) => result.id) : []);
  return notices
    .filter(({ id }) => id === undefined || !ids.has(id))
    .sort((a, b) => Number(a.entry !== undefined) - Number(b.entry !== undefined));
}

/** The words of the first loose notices, and then how many are left out. */
export function noticeTexts(report: Report): string[] {
  const notices = looseNotices(report);
  const texts = notices.slice(0, LIMIT).map(({ message }) => shorten(message, 2000));
  return notices.length > LIMIT ? [...texts, messages.noticesMore({ count: notices.length - LIMIT })] : texts;
}

/** How many failures the list has excused, if any. */
export function knownSentence({ known }: Pick<Report, 'known'>): string[] {
  if (known.count === 0) return [];
  return [known.unexplained > 0 ? messages.knownFailures(known) : messages.knownExplained(known)];
}
