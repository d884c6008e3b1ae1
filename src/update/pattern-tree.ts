import type { Entry } from '../expectations/entry.js';
import { literalsOf } from '../expectations/pattern.js';

interface Node {
  readonly entries: Entry[];
  readonly children: Map<string, Node>;
}

const newNode = (): Node => ({ entries: [], children: new Map() });

/** Patterns by the text before their first star. Two ids can overlap only if one's such text starts the other's. */
export class PatternTree {
  readonly #root = newNode();

  add(entry: Entry): void {
    let node = this.#root;
    for (const character of literalsOf(entry.id)[0]!) {
      if (!node.children.has(character)) node.children.set(character, newNode());
      node = node.children.get(character)!;
    }
    node.entries.push(entry);
  }

  /** Whether `holds` is true of one of the patterns that may name a test which `id` names too. */
  some(id: string, holds: (entry: Entry) => boolean): boolean {
    let node: Node | undefined = this.#root;
    for (const character of literalsOf(id)[0]!) {
      if (node.entries.some(holds)) return true;
      node = node.children.get(character);
      if (!node) return false;
    }
    for (const waiting = [node]; (node = waiting.pop()); waiting.push(...node.children.values())) {
      if (node.entries.some(holds)) return true;
    }
    return false;
  }
}
