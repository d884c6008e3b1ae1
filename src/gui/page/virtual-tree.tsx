import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Line {
  /** Counted from 1. */
  readonly level: number;
  /** Absent for a line that holds no others. */
  readonly open?: boolean | undefined;
}

interface Props<Shown extends Line> {
  readonly id: string;
  readonly label: string;
  readonly lines: readonly Shown[];
  /** Of every line, in pixels. */
  readonly height: number;
  readonly selected: number;
  readonly isChosen?: ((line: Shown) => boolean) | undefined;
  readonly draw: (line: Shown) => ComponentChildren;
  readonly onSelect: (line: Shown, by: 'pointer' | 'key') => void;
  readonly onFold: (line: Shown, open: boolean) => void;
  readonly onEnter?: () => void;
  readonly onSpace?: (() => void) | undefined;
}

const SPARE_LINES = 6;

/** A tree of any length, of which only the lines in view are in the document. */
export function VirtualTree<Shown extends Line>(props: Props<Shown>): VNode {
  const { id, label, lines, height, selected, isChosen, draw, onSelect, onFold } = props;
  const element = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, height: 0 });
  const measure = (): void => setView({ top: element.current!.scrollTop, height: element.current!.clientHeight });

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    const box = element.current!;
    const top = Math.max(selected, 0) * height;
    box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + height - box.clientHeight));
    measure();
  }, [selected, height]);

  const moveTo = (index: number): void => onSelect(lines[Math.max(0, Math.min(index, lines.length - 1))]!, 'key');
  const onKeyDown = (event: KeyboardEvent): void => {
    const line = lines[selected];
    const page = Math.floor(view.height / height);
    const parent = (): number => lines.findLastIndex((other, index) => index < selected && other.level < line!.level);
    const handler = {
      ArrowDown: () => moveTo(selected + 1),
      ArrowUp: () => moveTo(selected - 1),
      PageDown: () => moveTo(selected + page),
      PageUp: () => moveTo(selected - page),
      Home: () => moveTo(0),
      End: () => moveTo(Infinity),
      ArrowRight: () => (line?.open ? moveTo(selected + 1) : line?.open === false && onFold(line, true)),
      ArrowLeft: () => (line?.open ? onFold(line, false) : line && line.level > 1 && moveTo(parent())),
      Enter: props.onEnter,
      ' ': props.onSpace,
    }[event.key];
    if (!handler || event.altKey || event.metaKey) return;
    event.preventDefault();
    handler();
  };

  const first = Math.max(0, Math.min(Math.floor(view.top / height), lines.length) - SPARE_LINES);
  const shown = lines.slice(first, first + Math.ceil(view.height / height) + 2 * SPARE_LINES);
  return (
    <div
      ref={element}
      id={id}
      class="virtual"
      role="tree"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={shown[selected - first] ? `${id}-${selected}` : undefined}
      onScroll={measure}
      onKeyDown={onKeyDown}
    >
      <div role="none" style={{ height: `${lines.length * height}px`, paddingTop: `${first * height}px` }}>
        {shown.map((line, offset) => (
          <div
            key={first + offset}
            id={`${id}-${first + offset}`}
            class="line"
            role="treeitem"
            style={{ height: `${height}px`, '--level': line.level - 1 }}
            aria-level={line.level}
            aria-expanded={line.open}
            aria-selected={first + offset === selected}
            aria-checked={isChosen?.(line)}
            onClick={() => onSelect(line, 'pointer')}
          >
            {draw(line)}
          </div>
        ))}
      </div>
    </div>
  );
}

/** A part of a line that takes a click for itself. The keyboard has the tree's own keys for the same. */
export function Handle(props: { kind: string; onClick: () => void; children: ComponentChildren }): VNode {
  const onClick = (event: Event): void => {
    event.stopPropagation();
    props.onClick();
  };
  return (
    <span class={`handle ${props.kind}`} onClick={onClick}>
      {props.children}
    </span>
  );
}
