/** `against`: the expectations may not excuse more than they did at a merge base. */
import { growthMessage } from '../expectations/change-words.js';
import type { Entry } from '../expectations/entry.js';
import { messages } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import type { ListSummary, Reason, SinceBase } from './report.js';

/** `fate` is what a run has shown of a removed entry's test, if anything. */
export function summaryOf(
  { revision, change, looksDeleted }: SinceBase,
  fate: (entry: Entry) => 'fixed' | 'deleted' | 'not fixed' | undefined = () => undefined,
): ListSummary {
  const fates = groupBy(change.removed, (entry) => fate(entry) ?? (looksDeleted(entry) ? 'deleted' : 'fixed'));
  return { revision, fixed: fates.get('fixed') ?? [], deleted: fates.get('deleted') ?? [], added: change.growth };
}

export function growthReasons({ revision, base = '', problem, change: { growth } }: SinceBase): Reason[] {
  if (problem) return [{ kind: 'problem', message: problem }];
  const lines = growth.map((each): Reason => {
    const place = { file: each.entry.file, line: each.entry.line };
    return { kind: 'problem', message: `${formatPlace(place)}: ${growthMessage(each)}`, place };
  });
  return growth.length > 0
    ? [{ kind: 'problem', message: messages.redGrowth({ revision, base: base.slice(0, 8) }) }, ...lines]
    : [];
}

/** The counts, and under each kind its first `room` ids. */
export function summaryLines(
  { revision, fixed, deleted, added }: ListSummary,
  room: number,
): { title: string; ids: string[] }[] {
  const counts = { fixed: fixed.length, deleted: deleted.length, added: added.length };
  const part = (title: string, items: readonly { readonly id: string }[]): { title: string; ids: string[] }[] => {
    const more = items.length > room ? [messages.updateMore({ count: items.length - room })] : [];
    return items.length > 0 && room > 0 ? [{ title, ids: [...items.slice(0, room).map(({ id }) => id), ...more] }] : [];
  };
  return [
    { title: messages.sinceCounts({ revision, ...counts }), ids: [] },
    ...part(messages.sinceFixed(), fixed),
    ...part(messages.sinceDeleted(), deleted),
    ...part(messages.sinceAdded(), added),
  ];
}
