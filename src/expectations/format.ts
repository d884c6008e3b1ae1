import { escapeInvisible, splitProject } from '../result/id.js';
import { type Condition, type EntryData, sortOutcomes } from './entry.js';
import { FORMAT_VERSION } from './parse.js';

export const VERSION_LINE = `# qmexpect ${FORMAT_VERSION}`;

/** Ids start in this column where they can. It is fixed, so that no line depends on another. */
const ID_COLUMN = 20;

function escapeWord(word: string): string {
  return escapeInvisible(word.replace(/[\\,|()=]/g, '\\$&'));
}

export function formatConditions(conditions: readonly Condition[]): string {
  return conditions
    .map(
      ({ name, operator = '=', values }) =>
        `${escapeWord(name).replace(/[!<>]/g, '\\$&')}${operator}${values.map(escapeWord).join('|')}`,
    )
    .join(', ');
}

/** An entry as its line, without the line's end. */
export function formatEntry({ outcomes, id, conditions, signatures, until, reason }: EntryData): string {
  const attributes = [
    formatConditions(conditions),
    signatures.length > 0 ? `sig=${signatures.join('|')}` : '',
    until ? `until=${until}` : '',
  ].filter(Boolean);
  const head = sortOutcomes(outcomes).join('|') + (attributes.length > 0 ? `(${attributes.join(', ')})` : '');
  const comment = reason?.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
  return `${head.padEnd(ID_COLUMN - 2)}  ${id}${comment ? `  # ${comment}` : ''}`;
}

/** The line that keeps a test from running. */
export function skipLine(test: string, reason: string): string {
  const [project, id] = splitProject(test);
  const conditions = project ? [{ name: 'project', values: [project] }] : [];
  return formatEntry({ outcomes: ['SKIP'], id, conditions, signatures: [], reason });
}
