import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { markDiff } from './diff.js';
import { say } from './words.js';

const FIRST_LINES = 60;

/** Shows the first of many lines, and the rest when asked. */
function Folded({
  lines,
  draw,
}: {
  lines: readonly string[];
  draw: (some: readonly string[]) => ComponentChildren;
}): VNode {
  const [whole, setWhole] = useState(false);
  return (
    <>
      {draw(whole ? lines : lines.slice(0, FIRST_LINES))}
      {!whole && lines.length > FIRST_LINES && (
        <button type="button" class="unfold" onClick={() => setWhole(true)}>
          {say.pageShowAllLines({ count: lines.length })}
        </button>
      )}
    </>
  );
}

export function TextBlock({ text }: { text: string }): VNode {
  return (
    <div class="block">
      <Folded lines={text.split('\n')} draw={(lines) => <pre>{lines.join('\n')}</pre>} />
    </div>
  );
}

/** The frames of other people's code recede, so that the project's own stand out. */
export function TracebackBlock({ text }: { text: string }): VNode {
  const draw = (frames: readonly string[]): VNode => (
    <pre>
      {frames.map((frame) => (
        <span class={frame.includes('node_modules/') ? 'frame quiet' : 'frame'}>{frame}</span>
      ))}
    </pre>
  );
  return (
    <div class="block">
      <Folded lines={text.split('\n')} draw={draw} />
    </div>
  );
}

/** In a test's diff the `-` lines are the good ones, as the runners show them. In a file's they are what goes. */
export function DiffBlock({ lines, of }: { lines: readonly string[]; of: 'test' | 'file' }): VNode {
  const hues = of === 'test' ? { '-': 'good', '+': 'bad', '': '' } : { '-': 'bad', '+': 'good', '': '' };
  const draw = (some: readonly string[]): VNode[] =>
    markDiff(some).map(({ sign, parts: [head, different, tail] }) => (
      <div class={`diff-line ${hues[sign]}`}>
        <span class="sign">{sign}</span>
        <span>
          {head}
          {different && <mark>{different}</mark>}
          {tail}
        </span>
      </div>
    ));
  return (
    <div class="block diff">
      <Folded lines={lines} draw={draw} />
    </div>
  );
}
