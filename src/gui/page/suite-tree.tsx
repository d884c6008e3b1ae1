import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Icon } from './icon.js';
import type { Item } from './items.js';
import { openAtFirst, type Suite, suiteTree } from './suites.js';
import { Handle, type Line, VirtualTree } from './virtual-tree.js';
import { number, say } from './words.js';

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
