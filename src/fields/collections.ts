import { messages } from '../messages/catalogue.js';
import { quote, QUOTED, unquote } from './descriptor.js';
import {
  element,
  expectElement,
  Field,
  type FieldSpec,
  type FormControl,
  type PostedForm,
  refuse,
  type XmlValue,
} from './field.js';
import { ChoiceField } from './scalars.js';

/** The items of `['a', 'b']`, or nothing if the text is not in brackets. */
function bracketed(text: string): string[] | undefined {
  const inside = /^\s*\[([^]*)\]\s*$/.exec(text)?.[1]?.trim();
  if (inside === undefined) return undefined;
  const item = new RegExp(String.raw`(${QUOTED}|[^\s,"']+)\s*(?:,\s*|$)`, 'y');
  const items: string[] = [];
  while (item.lastIndex < inside.length) items.push(unquote(item.exec(inside)?.[1] ?? refuse(messages.notList, text)));
  return items;
}

function inBrackets(items: readonly string[]): string {
  return `[${items.map(quote).join(', ')}]`;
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
    return inBrackets(items.map((item) => this.item.toText(item)));
  }

  override toXml(items: Item[]): XmlValue {
    return element(
      'set',
      items.map((item) => this.item.toXml(item)),
    );
  }

  override fromXml(xml: XmlValue): Item[] {
    return this.validate(expectElement(xml, 'set').children.map((child) => this.item.fromXml(child)));
  }

  override toForm(name: string, items: Item[] = this.default): FormControl {
    if (!(this.item instanceof ChoiceField)) return super.toForm(name, items);
    const { choices } = this.item as ChoiceField;
    return this.control(name, { type: 'checkboxes', values: items.map(String), choices });
  }

  override fromForm(name: string, form: PostedForm): Item[] {
    return this.item instanceof ChoiceField ? this.validate(form.getAll(name)) : super.fromForm(name, form);
  }

  override located(items: Item[], resolve: (path: string) => string): Item[] {
    return items.map((item) => this.item.located(item, resolve));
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

/** A fixed number of values, each of its own field. */
export class TupleField<Items extends unknown[]> extends Field<Items> {
  readonly parts: readonly Field<unknown>[];

  constructor(parts: { readonly [Index in keyof Items]: Field<Items[Index]> }, spec?: FieldSpec<Items>) {
    super(spec);
    this.parts = parts;
  }

  protected empty(): Items {
    return this.parts.map((part) => part.default) as Items;
  }

  #sized<Item>(items: readonly Item[] | undefined, value: unknown): readonly Item[] {
    const count = this.parts.length;
    return items?.length === count ? items : refuse(({ found }) => messages.notTuple({ found, count }), value);
  }

  validate(value: unknown): Items {
    const items: unknown[] | undefined =
      typeof value === 'string' ? (bracketed(value) ?? value.split(',')) : Array.isArray(value) ? value : undefined;
    return this.#sized(items, value).map((item, index) =>
      typeof item === 'string' ? this.parts[index]!.fromText(item) : this.parts[index]!.validate(item),
    ) as Items;
  }

  override toText(items: Items): string {
    return inBrackets(this.parts.map((part, index) => part.toText(items[index])));
  }

  override toXml(items: Items): XmlValue {
    return element(
      'tuple',
      this.parts.map((part, index) => part.toXml(items[index])),
    );
  }

  override fromXml(xml: XmlValue): Items {
    const { children } = expectElement(xml, 'tuple');
    const sized = this.#sized(
      children,
      children.map(({ text }) => text),
    );
    return this.validate(sized.map((child, index) => this.parts[index]!.fromXml(child)));
  }

  override toForm(name: string, items: Items = this.default): FormControl {
    const parts = this.parts.map((part, index) => part.toForm(`${name}.${index}`, items[index]));
    return this.control(name, { type: 'group', values: [], parts });
  }

  override fromForm(name: string, form: PostedForm): Items {
    return this.validate(this.parts.map((part, index) => part.fromForm(`${name}.${index}`, form)));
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
    return inBrackets(Object.entries(pairs).map(([name, text]) => `${name}=${text}`));
  }

  override repeat(earlier: Record<string, string>, later: Record<string, string>): Record<string, string> {
    return { ...earlier, ...later };
  }

  override override(weaker: Record<string, string>, stronger: Record<string, string>): Record<string, string> {
    return this.repeat(weaker, stronger);
  }
}
