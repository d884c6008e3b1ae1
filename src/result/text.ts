import { messages } from '../messages/catalogue.js';

const COLOUR = /\u001b\[[\d;:?]*[ -/]*[@-~]|\u001b\][^\u0007\u001b]*(?:\u0007|\u001b\\)/g;
const MARKUP: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** The most characters that an annotation keeps. */
export const ANNOTATION_LIMIT = 64_000;

export function stripColour(text: string): string {
  return text.replace(COLOUR, '');
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => MARKUP[character]!);
}

/** Keeps the head and the tail of a long text. */
export function abridge(text: string, limit: number = ANNOTATION_LIMIT): string {
  if (text.length <= limit) return text;
  const kept = Math.floor(limit / 2) - 32;
  const head = text.slice(0, kept).replace(/[\ud800-\udbff]$/, '');
  const tail = text.slice(-kept).replace(/^[\udc00-\udfff]/, '');
  return `${head}\n${messages.annotationCut({ count: text.length - head.length - tail.length })}\n${tail}`;
}

export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** One line with a full stop last: the form of a cause. A first word gets a capital, but a path or code stays as it is. */
export function sentence(text: string): string {
  const line = shorten(stripColour(text).trim().split('\n', 1)[0]!.trim(), 300).replace(/[:;,!]$/, '');
  const worded = line.replace(/^\p{Ll}(?=\p{Ll}*(?:[,:]? |\.?$))/u, (first) => first.toUpperCase());
  return worded + (/[.{[(]$/.test(line) ? '' : '.');
}

/** The source of a regular expression that matches this very text. */
export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

/** A time in ISO form, as in `5 minutes ago`. */
export function howLongAgo(time: string): string {
  const minutes = (Date.now() - Date.parse(time)) / 60_000;
  if (Number.isNaN(minutes)) return time;
  const [count, unit] =
    minutes < 120
      ? [minutes, 'minute' as const]
      : minutes < 2880
        ? [minutes / 60, 'hour' as const]
        : [minutes / 1440, 'day' as const];
  return new Intl.RelativeTimeFormat('en').format(-Math.max(1, Math.round(count)), unit);
}
