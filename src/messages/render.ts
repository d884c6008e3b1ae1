import type { Block, Span } from './structured.js';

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
