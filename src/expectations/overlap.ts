import { resourceOf } from '../result/id.js';
import { allows, type Circumstances, factOf, namesOf } from './conditions.js';
import type { Condition, Entry, EntryData } from './entry.js';
import { literalsOf, matchesLiterals } from './pattern.js';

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

/** The systems that a project is taken to run on, when an entry says where it does not hold. */
const SYSTEMS = ['linux', 'darwin', 'win32'];

/** Whether some value meets all these conditions, which have one name. */
function canHold(conditions: readonly Condition[]): boolean {
  const listed = conditions.find(({ operator }) => !operator)?.values;
  const bound = (sign: string): number[] =>
    conditions.flatMap(({ operator, values }) => (operator?.startsWith(sign) ? Number(values[0]) : []));
  const [low, high] = [Math.max(...bound('>')), Math.min(...bound('<'))];
  if (!listed && high - low > (conditions[0]!.name === 'node' ? 100 : 0)) return true;
  const candidates = listed ?? Array.from({ length: high - low + 1 }, (_, step) => String(low + step));
  return candidates.some((value) => conditions.every((condition) => allows(condition, value)));
}

/** Whether both can hold at once. */
export function conditionsOverlap(a: readonly Condition[], b: readonly Condition[]): boolean {
  return a.every(({ name }) => canHold([...a, ...b].filter((other) => other.name === name)));
}

function idsOverlap(a: string, b: string): boolean {
  const [first, second] = [literalsOf(a), literalsOf(b)];
  if (first.length === 1) return a === b || (!resourceOf(a) && matchesLiterals(second, a));
  if (second.length === 1) return idsOverlap(b, a);
  // Stars can take in whatever the other pattern has in its middle, so only the ends can rule a match out.
  const [heads, tails] = [0, -1].map((end) => [first.at(end)!, second.at(end)!].sort((x, y) => x.length - y.length));
  return heads![1]!.startsWith(heads![0]!) && tails![1]!.endsWith(tails![0]!);
}

/** Whether some result could be named by both entries, with both applying. */
export function entriesOverlap(a: EntryData, b: EntryData): boolean {
  return conditionsOverlap(a.conditions, b.conditions) && idsOverlap(a.id, b.id);
}

/** The same text for conditions that mean the same. */
export function conditionsKey(conditions: readonly Condition[]): string {
  return JSON.stringify(
    conditions.map(({ name, operator = '=', values }) => [name, operator, ...new Set(values.toSorted())]).sort(),
  );
}

/** Conditions of these names that hold in just these circumstances. A name without a fact is left out. */
export function pinned(names: readonly string[], circumstances: Circumstances): Condition[] {
  return [...new Set(names)].flatMap((name) => {
    const fact = factOf(name, circumstances);
    return fact === undefined ? [] : [{ name, values: [fact] }];
  });
}

/** The conditions of one name, narrowed to leave out a value that they allow. Nothing if that was the last. */
function without(conditions: readonly Condition[], value: string): Condition[] | undefined {
  const { name } = conditions[0]!;
  const old = conditions.find(({ operator }) => !operator) ?? conditions.find(({ operator }) => operator === '!=');
  const narrowed: Condition =
    old && !old.operator
      ? { name, values: old.values.filter((other) => other !== value) }
      : { name, operator: '!=', values: [...(old?.values ?? []), value].sort() };
  const left = [...conditions.filter((condition) => condition !== old), narrowed];
  const exhausted = name === 'os' && narrowed.operator && !SYSTEMS.some((system) => allows(narrowed, system));
  return canHold(left) && !exhausted ? left : undefined;
}

/** What is left of `conditions` without `cell`, which has one value for each of their names. */
export function subtract(conditions: readonly Condition[], cell: readonly Condition[]): (readonly Condition[])[] {
  if (!conditionsOverlap(conditions, cell)) return [conditions];
  const taken = namesOf(conditions).map((name) => cell.find((other) => other.name === name)!);
  const own = ({ name }: Condition): Condition[] => conditions.filter((other) => other.name === name);
  return taken.flatMap((pin, index) => {
    const left = without(own(pin), pin.values[0]!);
    return left ? [[...taken.slice(0, index), ...left, ...taken.slice(index + 1).flatMap(own)]] : [];
  });
}
