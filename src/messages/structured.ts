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
