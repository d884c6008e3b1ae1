import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sharedEnds } from '../../result/shared-ends.js';
import { say } from './words.js';

interface DiffLine {
  readonly sign: '-' | '+' | '';
  /** The line without its sign: what it shares with its partner at the start, what differs, and the shared rest. */
  readonly parts: readonly [same: string, different: string, same: string];
}

/** Words and single other characters, so that a mark never splits a word. */
function tokensOf(text: string): string[] {
  return text.match(/[\p{L}\p{M}\p{N}]+|[^]/gu) ?? [];
}

function marked(sign: DiffLine['sign'], text: string, partner: string | undefined): DiffLine {
  const tokens = tokensOf(text);
  const [head, tail] = partner === undefined ? [0, 0] : sharedEnds(tokens, tokensOf(partner));
  if (head + tail === 0) return { sign, parts: [text, '', ''] };
  const cut = (from: number, to?: number): string => tokens.slice(from, to).join('');
  return { sign, parts: [cut(0, head), cut(head, tokens.length - tail), cut(tokens.length - tail)] };
}

/** Pairs each run of `-` lines with the `+` lines that follow it, and marks where the two of a pair differ. */
function markDiff(lines: readonly string[]): DiffLine[] {
  const result: DiffLine[] = [];
  let index = 0;
  const take = (sign: string): string[] => {
    const run: string[] = [];
    while (lines[index] === sign || lines[index]?.startsWith(`${sign} `)) run.push(lines[index++]!.slice(2));
    return run;
  };
  while (index < lines.length) {
    const [minus, plus] = [take('-'), take('+')];
    minus.forEach((text, offset) => result.push(marked('-', text, plus[offset])));
    plus.forEach((text, offset) => result.push(marked('+', text, minus[offset])));
    if (minus.length + plus.length === 0) result.push(marked('', lines[index++]!.replace(/^ {2}/, ''), undefined));
  }
  return result;
}

/** A runner's diff without the lines that only say which sign is which. */
export function withoutLegend(diff: string): string[] {
  return diff
    .replace(/^- Expected(?: +- \d+)?\n\+ Received(?: +\+ \d+)?\n+/, '')
    .replace(/\n *$/, '')
    .split('\n');
}

const FIRST_LINES = 60;

interface FoldedProps {
  readonly lines: readonly string[];
  readonly draw: (some: readonly string[]) => ComponentChildren;
  readonly kind?: string;
}

/** Shows the first of many lines, and the rest when asked. */
function Folded({ lines, draw, kind = '' }: FoldedProps): VNode {
  const [whole, setWhole] = useState(false);
  return (
    <div class={`block ${kind}`}>
      {draw(whole ? lines : lines.slice(0, FIRST_LINES))}
      {!whole && lines.length > FIRST_LINES && (
        <button type="button" class="unfold" onClick={() => setWhole(true)}>
          {say.pageShowAllLines({ count: lines.length })}
        </button>
      )}
    </div>
  );
}

/** In a traceback, the frames of other people's code recede, so that the project's own stand out. */
export function TextBlock({ text, isTraceback }: { text: string; isTraceback?: boolean | undefined }): VNode {
  const frame = (line: string): VNode => (
    <span class={line.includes('node_modules/') ? 'frame quiet' : 'frame'}>{line}</span>
  );
  return (
    <Folded lines={text.split('\n')} draw={(lines) => <pre>{isTraceback ? lines.map(frame) : lines.join('\n')}</pre>} />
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
  return <Folded kind="diff" lines={lines} draw={draw} />;
}
