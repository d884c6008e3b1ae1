import type { Entry } from './entry.js';
import { literalsOf } from './pattern.js';

/** Values by texts, found by any text that starts theirs or that theirs starts. */
class Trie<Value> {
  readonly #children = new Map<string, Trie<Value>>();
  value: Value | undefined;

  at(text: Iterable<string>): Trie<Value> {
    return [...text].reduce<Trie<Value>>(
      (node, unit) => node.#children.get(unit) ?? node.#children.set(unit, new Trie()).get(unit)!,
      this,
    );
  }

  some(text: Iterable<string>, holds: (value: Value) => boolean): boolean {
    const waiting: Trie<Value>[] = [this];
    for (const unit of text) {
      const { value } = waiting[0]!;
      if (value && holds(value)) return true;
      if (!(waiting[0] = waiting[0]!.#children.get(unit)!)) return false;
    }
    for (let node; (node = waiting.pop()); waiting.push(...node.#children.values()))
      if (node.value && holds(node.value)) return true;
    return false;
  }
}

const endsOf = (id: string): [string, string[]] => [literalsOf(id)[0]!, Array.from(literalsOf(id).at(-1)!).reverse()];

/** Patterns by the text before their first star and after their last. Two ids can overlap only if both of those agree. */
export class PatternTree {
  readonly #heads = new Trie<Trie<Entry[]>>();

  add(entry: Entry): void {
    const [head, tail] = endsOf(entry.id);
    ((this.#heads.at(head).value ??= new Trie()).at(tail).value ??= []).push(entry);
  }

  /** Whether `holds` is true of one of the patterns that may name a test which `id` names too. */
  some(id: string, holds: (entry: Entry) => boolean): boolean {
    const [head, tail] = endsOf(id);
    return this.#heads.some(head, (tails) => tails.some(tail, (entries) => entries.some(holds)));
  }
}
