import { fill, type Values } from './template.js';

export interface Span {
  readonly style: 'plain' | 'em' | 'strong' | 'code';
  readonly text: string;
}

/** Structured text as plain data. Every string in it is text, never markup. */
export type Block =
  | { readonly kind: 'paragraph'; readonly spans: readonly Span[] }
  | { readonly kind: 'list'; readonly ordered: boolean; readonly items: readonly (readonly Span[])[] }
  | { readonly kind: 'verbatim'; readonly text: string };

const INLINE = /(?<![^\s(])(?:\*\*(\S(?:.*?\S)?)\*\*|\*([^\s*](?:[^*]*[^\s*])?)\*|'(\S(?:.*?\S)??)')(?![^\s).,:;!?])/g;
const BULLET = /^[ \t]*(?:\*|\d+\.)[ \t]+/m;

function spansOf(source: string, values: Values | undefined): Span[] {
  const line = source.trim().replace(/\s*\n\s*/g, ' ');
  const spans: Span[] = [];
  const add = (style: Span['style'], text: string): void => {
    if (text) spans.push({ style, text: values ? fill(text, values) : text });
  };
  let end = 0;
  for (const match of line.matchAll(INLINE)) {
    const [whole, strong, em, code] = match;
    add('plain', line.slice(end, match.index));
    add(strong ? 'strong' : em ? 'em' : 'code', strong ?? em ?? code!);
    end = match.index + whole.length;
  }
  add('plain', line.slice(end));
  return spans;
}

/**
 * Blank lines part paragraphs; `*em*`, `**strong**` and `'code'` mark words; `*` or `1.` starts an item of a
 * list; an indented paragraph is kept as it is. `values` are filled in afterwards, so nothing in them is markup.
 */
export function parseStructured(source: string, values?: Values): Block[] {
  const blocks: Block[] = [];
  for (const paragraph of source.split(/\n(?:[ \t]*\n)+/).filter((text) => text.trim())) {
    const [lead = '', ...items] = paragraph.split(BULLET);
    if (/^[ \t]/.test(lead)) {
      blocks.push({ kind: 'verbatim', text: values ? fill(paragraph, values) : paragraph });
      continue;
    }
    if (lead.trim()) blocks.push({ kind: 'paragraph', spans: spansOf(lead, values) });
    if (items.length === 0) continue;
    const ordered = /^\s*\d/.test(paragraph.slice(lead.length));
    const last = blocks.at(-1);
    const earlier = last?.kind === 'list' && last.ordered === ordered ? (blocks.pop(), last.items) : [];
    blocks.push({ kind: 'list', ordered, items: [...earlier, ...items.map((item) => spansOf(item, values))] });
  }
  return blocks;
}

/** A message of the catalogue as structured text, as in `structured(messages.noLastRun, { folder })`. */
export function structured<Given extends [] | [unknown]>(
  message: ((...values: Given) => string) & { readonly template: () => unknown },
  ...values: Given
): Block[] {
  const template = message.template();
  return typeof template === 'string'
    ? parseStructured(template, (values[0] ?? {}) as Values)
    : parseStructured(message(...values));
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function htmlLine(spans: readonly Span[]): string {
  return spans
    .map(({ style, text }) => (style === 'plain' ? escaped(text) : `<${style}>${escaped(text)}</${style}>`))
    .join('');
}

/** Markup that is safe to put in a page. */
export function toHtml(blocks: readonly Block[]): string {
  return blocks
    .map((block) => {
      if (block.kind === 'verbatim') return `<pre>${escaped(block.text)}</pre>`;
      if (block.kind === 'paragraph') return `<p>${htmlLine(block.spans)}</p>`;
      const tag = block.ordered ? 'ol' : 'ul';
      return `<${tag}>${block.items.map((item) => `<li>${htmlLine(item)}</li>`).join('')}</${tag}>`;
    })
    .join('\n');
}

export interface TerminalStyle {
  readonly width?: number;
  /** Without colours, the marks stay as they were written. */
  readonly colours?: { readonly italic: (text: string) => string; readonly bold: (text: string) => string } | undefined;
}

const MARKS = { plain: '', em: '*', strong: '**', code: "'" };

function terminalLines(spans: readonly Span[], lead: string, { width = Infinity, colours }: TerminalStyle): string {
  const words = [{ text: '', length: 0 }];
  for (const { style, text } of spans) {
    const paint = style === 'em' ? colours?.italic : style === 'strong' ? colours?.bold : undefined;
    const marked = paint ? text : MARKS[style] + text + MARKS[style];
    // Code is there to be copied, so it stays on one line.
    for (const [index, piece] of (style === 'code' ? [marked] : marked.split(' ')).entries()) {
      if (index > 0) words.push({ text: '', length: 0 });
      words.at(-1)!.text += paint ? paint(piece) : piece;
      words.at(-1)!.length += piece.length;
    }
  }
  let column = lead.length - 1;
  const placed = words.map(({ text, length }, index) => {
    const wraps = index > 0 && column + 1 + length > width;
    column = (wraps ? lead.length : column + 1) + length;
    return (index === 0 ? lead : wraps ? `\n${' '.repeat(lead.length)}` : ' ') + text;
  });
  return placed.join('');
}

export function toTerminal(blocks: readonly Block[], style: TerminalStyle = {}): string {
  return blocks
    .map((block) => {
      if (block.kind === 'verbatim') return block.text;
      if (block.kind === 'paragraph') return terminalLines(block.spans, '', style);
      return block.items
        .map((item, index) => terminalLines(item, block.ordered ? `  ${index + 1}. ` : '  * ', style))
        .join('\n');
    })
    .join('\n\n');
}
