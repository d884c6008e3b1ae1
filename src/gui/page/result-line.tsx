import type { VNode } from 'preact';
import { fileOf } from '../../result/id.js';
import { Icon } from './button.js';
import { type Group, type Item, originOf, splitId } from './items.js';
import { Handle, type Line } from './virtual-tree.js';
import { ABOUT, number, say } from './words.js';

/** One result, or the head of a group of them. */
export interface ResultLine extends Line {
  readonly items: readonly Item[];
  /** Present on a head. */
  readonly group?: string;
}

export function linesOf(groups: readonly Group[], isOpen: (group: Group) => boolean): ResultLine[] {
  const lines: ResultLine[] = [];
  for (const group of groups) {
    const { key, items } = group;
    if (items.length === 1) {
      lines.push({ level: 1, items });
      continue;
    }
    const open = isOpen(group);
    lines.push({ level: 1, items, group: key!, open });
    if (open) for (const item of items) lines.push({ level: 2, items: [item] });
  }
  return lines;
}

const places = new WeakMap<readonly Item[], string>();

/** Where the members of a group are: their file, or how many files. */
export function placeOf(items: readonly Item[]): string {
  if (!places.has(items)) {
    const files = new Set(items.map(({ row }) => fileOf(row.id)));
    places.set(items, files.size === 1 ? [...files][0]! : say.pageInFiles({ count: files.size }));
  }
  return places.get(items)!;
}

interface Props {
  readonly line: ResultLine;
  /** Where every test is in one file, its name tells none apart. */
  readonly manyFiles: boolean;
  readonly onChoose: (() => void) | undefined;
  readonly onFold: () => void;
}

/** The second line of a result: what matters most about one of its status. */
function summaryOf({ row, cause, reason }: Item, inGroup: boolean): string {
  if (row.section) return cause;
  if (row.status === 'fixed' || row.status === 'stale' || row.status === 'untested') return ABOUT[row.status]!();
  if (row.status === 'entry') return [row.label, ...row.notes!, reason].filter(Boolean).join(' · ');
  return inGroup ? reason : (row.status === 'known' && reason) || cause || reason;
}

export function ResultLineView({ line, manyFiles, onChoose, onFold }: Props): VNode {
  const { row, cause, reason } = line.items[0]!;
  const [suites, title] = splitId(row.id);
  const [file = '', ...inner] = suites;
  const told = summaryOf(line.items[0]!, line.level > 1);
  return (
    <>
      {onChoose && (
        <Handle kind="tick" onClick={onChoose}>
          <Icon name="check" />
        </Handle>
      )}
      <span class={`mark ${row.status}`} role="img" aria-label={row.label}>
        <Icon name={row.status} />
      </span>
      {line.group ? (
        <>
          <span class="words">
            <span class="clip title">{cause}</span>
            <span class="clip sub">
              {row.section && `${row.section} · `}
              {say.pageSameCause({ count: line.items.length })} ·{' '}
              {(row.status === 'known' && line.items.every((item) => item.reason === reason) && reason) ||
                placeOf(line.items)}
            </span>
          </span>
          <Handle kind={`badge size ${row.status}`} onClick={onFold}>
            {number(line.items.length)}
            <Icon name="chevron" />
          </Handle>
        </>
      ) : (
        <>
          <span class="words">
            <span class="name">
              {inner.length > 0 && <span class="clip within">{inner.at(-1)}</span>}{' '}
              <span class="clip title">{title}</span>
            </span>
            <span class="clip sub">{[row.section, originOf(row), told || file].filter(Boolean).join(' · ')}</span>
          </span>
          {told && manyFiles && <span class="clip file">{file.slice(file.lastIndexOf('/') + 1)}</span>}
        </>
      )}
    </>
  );
}
