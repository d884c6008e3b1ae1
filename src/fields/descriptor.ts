import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';

/** A quoted string, in either kind of quotes. */
export const QUOTED = String.raw`"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'`;

export function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}

/** A backslash escapes only a quote or itself, so a Windows path can be written as it is. */
export function unquote(text: string): string {
  return /^["']/.test(text) ? text.slice(1, -1).replace(/\\(["'\\])/g, '$1') : text;
}

/** `name` or `name(a="x", b='y')`. */
export interface Descriptor {
  readonly name: string;
  readonly args: Readonly<Record<string, string>>;
}

export function parseDescriptor(text: string): Descriptor {
  const malformed = (): never => {
    throw new InputError(messages.badDescriptor({ found: text }));
  };
  const [, name = '', list = ''] = /^([^(]+)(?:\(([^]*)\))?$/.exec(text.trim()) ?? malformed();
  const inside = list.trim();
  const argument = new RegExp(String.raw`([\w-]+)\s*=\s*(${QUOTED}|[^\s,"']+)\s*(?:,\s*|$)`, 'y');
  const args: [string, string][] = [];
  while (argument.lastIndex < inside.length) {
    const [, key = '', value = ''] = argument.exec(inside) ?? malformed();
    args.push([key, unquote(value)]);
  }
  return { name: name.trim(), args: Object.fromEntries(args) };
}
