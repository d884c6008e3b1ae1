import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { fileOf, SEPARATOR } from '../../result/id.js';
import { Icon } from './button.js';
import { type Item, splitId } from './items.js';
import { Handle, type Line, VirtualTree } from './virtual-tree.js';
import { number, say } from './words.js';

/** A folder, a file or a `describe` block. */
export interface Suite {
  /** What the ids inside it start with. */
  readonly prefix: string;
  name: string;
  children: Suite[];
  count: number;
  regressions: number;
}

const NATURAL = new Intl.Collator(undefined, { numeric: true });

function emptySuite(prefix: string, name: string): Suite {
  return { prefix, name, children: [], count: 0, regressions: 0 };
}

/** The suites around an id, outermost first, each with the mark that ends it. */
function stepsTo(prefix: string): string[] {
  const file = fileOf(prefix);
  const folders = file.split('/').slice(0, -1);
  const inner = prefix.slice(file.lastIndexOf('/') + 1).split(SEPARATOR);
  return [...folders.map((name) => `${name}/`), ...inner.slice(0, -1).map((name) => name + SEPARATOR)];
}

/** A folder that holds one thing shares a line with it. */
function joinLoneFolders(suite: Suite): Suite {
  const [only, second] = suite.children;
  if (suite.name.endsWith('/') && only?.name.endsWith('/') && !second) {
    return joinLoneFolders({ ...only, name: suite.name + only.name });
  }
  if (!suite.prefix.endsWith(SEPARATOR)) suite.children.sort((a, b) => NATURAL.compare(a.name, b.name));
  suite.children = suite.children.map(joinLoneFolders);
  return suite;
}

/** The suites that hold the items, below one root. */
export function suiteTree(items: readonly Item[]): Suite {
  const root = emptySuite('', '');
  const suites = new Map<string, Suite>();
  const chains = new Map<string, Suite[]>();
  const chainTo = (prefix: string): Suite[] => {
    const chain = [root];
    for (const step of stepsTo(prefix)) {
      const parent = chain.at(-1)!;
      const own = parent.prefix + step;
      if (!suites.has(own)) {
        suites.set(
          own,
          emptySuite(own, step.endsWith(SEPARATOR) ? splitId(step.slice(0, -SEPARATOR.length))[1] : step),
        );
        parent.children.push(suites.get(own)!);
      }
      chain.push(suites.get(own)!);
    }
    chains.set(prefix, chain);
    return chain;
  };
  for (const { row } of items) {
    const end = row.id.lastIndexOf(SEPARATOR);
    const prefix = end < 0 ? row.id : row.id.slice(0, end + SEPARATOR.length);
    for (const suite of chains.get(prefix) ?? chainTo(prefix)) {
      suite.count++;
      if (row.status === 'regression' || row.status === 'listed') suite.regressions++;
    }
  }
  return joinLoneFolders(root);
}

/** The suites to show open at first: whole levels, for as long as they fit in about a screen. */
function openAtFirst(root: Suite): Set<string> {
  const open = new Set([root.prefix]);
  let lines = root.children.length;
  for (let level = root.children; level.length > 0;) {
    const below = level.flatMap(({ children }) => children);
    if ((lines += below.length) > 40) break;
    for (const { prefix } of level) open.add(prefix);
    level = below;
  }
  return open;
}

/** A prefix as people write it. */
export function suiteName(prefix: string): string {
  return prefix.endsWith(SEPARATOR) ? prefix.slice(0, -SEPARATOR.length) : prefix;
}

interface SuiteLine extends Line {
  readonly suite: Suite;
}

interface Props {
  readonly items: readonly Item[];
  readonly prefix: string;
  readonly onSelect: (prefix: string, by: 'pointer' | 'key') => void;
}

export function SuiteTree({ items, prefix, onSelect }: Props): VNode {
  const root = useMemo(() => suiteTree(items), [items]);
  const [folds, setFolds] = useState<ReadonlyMap<string, boolean>>(new Map());
  const lines = useMemo(() => {
    const atFirst = openAtFirst(root);
    const all: SuiteLine[] = [{ suite: root, level: 1 }];
    const add = (suite: Suite, level: number): void => {
      const holdsSelected = prefix !== suite.prefix && prefix.startsWith(suite.prefix);
      const open = folds.get(suite.prefix) ?? (holdsSelected || atFirst.has(suite.prefix));
      all.push({ suite, level, open: suite.children.length > 0 ? open : undefined });
      if (open) for (const child of suite.children) add(child, level + 1);
    };
    for (const suite of root.children) add(suite, 1);
    return all;
  }, [root, folds, prefix]);
  const fold = ({ suite }: SuiteLine, open: boolean): void => setFolds(new Map(folds).set(suite.prefix, open));

  const draw = (line: SuiteLine): VNode => {
    const { name, count, regressions } = line.suite;
    return (
      <>
        {line.open === undefined ? (
          <span class="fold">{line.suite === root && <Icon name="tree" />}</span>
        ) : (
          <Handle kind="fold" onClick={() => fold(line, !line.open)}>
            <Icon name="chevron" />
          </Handle>
        )}
        <span class="clip" title={name}>
          {line.suite === root ? say.pageAllSuites() : name}
        </span>
        {regressions > 0 && (
          <span class="count badge regression" title={say.pageRegression()}>
            <Icon name="close" />
            {number(regressions)}
          </span>
        )}
        {count > regressions && <span class="count">{number(count)}</span>}
      </>
    );
  };
  return (
    <nav class="suites" aria-label={say.pageSuites()}>
      <VirtualTree
        id="suites"
        label={say.pageSuites()}
        lines={lines}
        height={30}
        selected={lines.findIndex(({ suite }) => suite.prefix === prefix)}
        draw={draw}
        onSelect={({ suite }, by) => onSelect(suite.prefix, by)}
        onFold={fold}
      />
    </nav>
  );
}
