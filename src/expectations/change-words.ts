/** A change to a list, in words. */
import { messages } from '../messages/catalogue.js';
import type { Growth, Loss } from './compare.js';
import type { Entry } from './entry.js';
import { formatEntry } from './format.js';

const lineOf = (entry: Entry): string => formatEntry({ ...entry, reason: undefined }).replace(/ {2,}/, '  ');

export function growthMessage({ kind, id, entry }: Growth): string {
  const say = { excused: messages.growthExcused, widened: messages.growthWidened, postponed: messages.growthPostponed }[
    kind
  ];
  return say({ line: id === entry.id ? lineOf(entry) : messages.growthUncovered({ id, line: lineOf(entry) }) });
}

export function lossMessage({ what, entry: { id, reason = '', until = '' } }: Loss): string {
  if (what === 'signature') return messages.lostSignature({ id });
  return what === 'reason' ? messages.lostReason({ id, reason }) : messages.lostUntil({ id, until });
}
