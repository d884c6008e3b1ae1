import { messages } from '../messages/catalogue.js';
import { Field, type FieldSpec, refuse } from './field.js';
import { quote, QUOTED, unquote } from './quoting.js';

/** The items of `['a', 'b']`, or nothing if the text is not in brackets. */
function bracketed(text: string): string[] | undefined {
  const inside = /^\s*\[([^]*)\]\s*$/.exec(text)?.[1]?.trim();
  if (inside === undefined) return undefined;
  const item = new RegExp(String.raw`(${QUOTED}|[^\s,"']+)\s*(?:,\s*|$)`, 'y');
  const items: string[] = [];
  while (item.lastIndex < inside.length) items.push(unquote(item.exec(inside)?.[1] ?? refuse(messages.notList, text)));
  return items;
}

/** Any number of values of one field. */
export class SetField<Item> extends Field<Item[]> {
  readonly item: Field<Item>;

  constructor(item: Field<Item>, spec?: FieldSpec<Item[]>) {
    super(spec);
    this.item = item;
  }

  protected empty(): Item[] {
    return [];
  }

  /** The items of a text that is not in brackets. */
  protected split(text: string): string[] {
    return text
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  }

  validate(value: unknown): Item[] {
    if (typeof value === 'string')
      return (bracketed(value) ?? this.split(value)).map((item) => this.item.fromText(item));
    return Array.isArray(value) ? value.map((item) => this.item.validate(item)) : refuse(messages.notList, value);
  }

  override toText(items: Item[]): string {
    return `[${items.map((item) => quote(this.item.toText(item))).join(', ')}]`;
  }

  override repeat(earlier: Item[], later: Item[]): Item[] {
    return [...earlier, ...later];
  }
}

/** A set whose items may hold commas, and to which every source adds. */
export class ListField<Item> extends SetField<Item> {
  protected override split(text: string): string[] {
    return [text];
  }

  override override(weaker: Item[], stronger: Item[]): Item[] {
    return [...new Set([...weaker, ...stronger])];
  }
}

/** `name=value` pairs, which a config writes as an object. The last value of a name wins. */
export class PairsField extends Field<Record<string, string>> {
  protected empty(): Record<string, string> {
    return {};
  }

  validate(value: unknown): Record<string, string> {
    if (typeof value === 'string') return this.validate(bracketed(value) ?? [value]);
    if (typeof value !== 'object' || value === null) return refuse(messages.notPair, value);
    const pairs = Array.isArray(value)
      ? value.map((pair) => /^([^=]+)=([^]*)$/.exec(String(pair))?.slice(1) ?? refuse(messages.notPair, pair))
      : Object.entries(value).filter(([, text]) => text !== undefined);
    return Object.fromEntries(
      pairs.map(([name, text]) => [
        name!.trim(),
        typeof text === 'object' ? refuse(messages.notString, text) : String(text),
      ]),
    );
  }

  override toText(pairs: Record<string, string>): string {
    return `[${Object.entries(pairs)
      .map(([name, text]) => quote(`${name}=${text}`))
      .join(', ')}]`;
  }

  override repeat(earlier: Record<string, string>, later: Record<string, string>): Record<string, string> {
    return { ...earlier, ...later };
  }

  override override(weaker: Record<string, string>, stronger: Record<string, string>): Record<string, string> {
    return this.repeat(weaker, stronger);
  }
}
