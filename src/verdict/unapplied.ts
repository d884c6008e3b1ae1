/** Why an entry that names a test did not excuse its failure. */
import { type Circumstances, conditionsHold, factOf, properConditions } from '../expectations/conditions.js';
import type { Entry } from '../expectations/entry.js';
import { formatConditions } from '../expectations/format.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { isAroundTests, type Judged } from './judge.js';
import type { Correction, Notice } from './report.js';

/** A failure that an entry could excuse, and none does. */
export interface Regression extends Judged {
  /** Without the project. */
  readonly id: string;
  readonly circumstances: Circumstances;
}

function whyNot(entry: Entry, circumstances: Circumstances): string[] {
  return entry.conditions.flatMap((each) => {
    if (conditionsHold([each], circumstances)) return [];
    const { name } = each;
    const value = factOf(name, circumstances);
    const values = { place: formatPlace(entry), condition: formatConditions([each]), name };
    if (value) return messages.noticeCondition({ ...values, value });
    return name === 'project' ? messages.noticeNoProject(values) : messages.noticeUnknownCondition(values);
  });
}

export function unappliedNotices({ result, expectation, circumstances, otherLeg }: Regression): Notice[] {
  const { id } = result;
  if (otherLeg) return [{ id, message: messages.noticeOtherLeg({ names: otherLeg.join(', ') }) }];
  const entry = isAroundTests(result) && expectation.entries.find(({ outcomes }) => outcomes.includes(result.outcome));
  if (entry) return [{ id, entry, message: messages.noticeAround({ place: formatPlace(entry) }) }];
  return expectation.named
    .filter(({ outcomes }) => outcomes.join() !== 'PASS')
    .flatMap((named) => whyNot(named, circumstances).map((message) => ({ id, entry: named, message })));
}

/** The entries that would have applied, had they spelt their values as a run does. */
export function correctedConditions(regressions: readonly Regression[]): Correction[] {
  const mends = new Map<Entry, Correction>();
  for (const { id, expectation, circumstances } of regressions) {
    for (const from of expectation.named) {
      const conditions = properConditions(from.conditions);
      if (!from.shared && !conditionsHold(from.conditions, circumstances) && conditionsHold(conditions, circumstances))
        mends.set(from, { kind: 'spelling', from, to: { ...from, conditions }, tests: [id] });
    }
  }
  return [...mends.values()];
}
