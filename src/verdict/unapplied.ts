/** Why an entry that names a test did not excuse its failure. */
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { Result } from '../result/result.js';
import type { Judged } from './judge.js';
import type { Notice } from './report.js';

export function unappliedNotices({ result, expectation }: Judged): Notice[] {
  if (result.has(Result.INEXCUSABLE)) return [];
  const entry = expectation.entries.find(({ outcomes }) => outcomes.includes(result.outcome));
  return entry ? [{ id: result.id, entry, message: messages.noticeAround({ place: formatPlace(entry) }) }] : [];
}
