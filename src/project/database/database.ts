import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { nearest } from '../../messages/suggest.js';
import { compareIds, fileOf, resourceOf, SEPARATOR, splitProject } from '../../result/id.js';
import { labelSelection } from '../../result/selection.js';
import { splitLabel } from './labels.js';

export type ItemKind = 'test' | 'suite' | 'resource';

export interface Item {
  readonly kind: ItemKind;
  readonly id: string;
}

/** `kind` is absent for a label that is neither a test nor a suite. */
export class NoSuchItemError extends InputError {
  readonly kind: ItemKind | undefined;
  readonly id: string;

  constructor(kind: ItemKind | undefined, id: string, suggestion?: string) {
    const problem = { test: messages.noSuchTest, suite: messages.noSuchSuite, resource: messages.noSuchResource };
    const hint = suggestion === undefined ? messages.listHint() : messages.didYouMean({ suggestion });
    super(`${(kind ? problem[kind] : messages.noSuchItem)({ id })} ${hint}`);
    this.kind = kind;
    this.id = id;
  }
}

/** A hook or a file's loading stands for the suite that it belongs to. */
export function suiteLabel(label: string): string {
  return resourceOf(label) ? splitLabel(label)[0] : label;
}

/**
 * Tests, suites and resources by label, each kind in its own namespace. It is read-only unless a subclass says
 * otherwise.
 */
export abstract class Database {
  readonly modifiable: boolean = false;
  #index: Record<ItemKind, Map<string, Item>> | undefined;

  /** Every test and resource, and any suite that holds none. The other suites follow from the ids. */
  abstract items(): Iterable<Item>;

  write(_item: Item): void {
    throw new InputError(messages.readOnlyDatabase());
  }

  remove(_item: Item): void {
    throw new InputError(messages.readOnlyDatabase());
  }

  /** A modifiable database calls this after each change. */
  protected changed(): void {
    this.#index = undefined;
  }

  #all(kind: ItemKind): Map<string, Item> {
    if (this.#index) return this.#index[kind];
    const index = { test: new Map<string, Item>(), suite: new Map<string, Item>(), resource: new Map<string, Item>() };
    index.suite.set('', { kind: 'suite', id: '' });
    for (const item of this.items()) {
      for (let [id] = splitLabel(item.id); !index.suite.has(id); [id] = splitLabel(id)) {
        index.suite.set(id, { kind: 'suite', id });
      }
      index[item.kind].set(item.id, item);
    }
    return (this.#index = index)[kind];
  }

  #find(kind: ItemKind, id: string): Item | undefined {
    return this.#all(kind).get(id) ?? (kind === 'suite' ? this.#all(kind).get(`${id}/`) : undefined);
  }

  has(kind: ItemKind, id: string): boolean {
    return this.#find(kind, id) !== undefined;
  }

  get(kind: ItemKind, id: string): Item {
    const item = this.#find(kind, id);
    if (item) return item;
    throw new NoSuchItemError(kind, id, nearest(id, this.#all(kind).keys()));
  }

  /** The sorted ids of one kind in a suite, which holds in every project unless it names one. */
  ids(kind: ItemKind, directory: string = '', recursive: boolean = true): string[] {
    const selection = labelSelection([directory]);
    const [, own] = splitProject(directory);
    const isOwn = (id: string): boolean => [own, `${own}/`].includes(splitProject(id)[1]);
    return [...this.#all(kind).keys()]
      .filter((id) => selection.has(id) && !isOwn(id) && (recursive || isOwn(splitLabel(id)[0])))
      .sort(compareIds);
  }

  /** The names of the suites directly in a suite. */
  subdirectories(directory: string = ''): string[] {
    return this.ids('suite', directory, false).map((id) => splitLabel(id)[1]);
  }

  /** Whatever the labels hold, and the labels that name nothing. A test's id names that test alone. */
  select(labels: readonly string[]): { items: Item[]; unknown: string[] } {
    const exact = new Set(labels.filter((label) => this.has('test', label)));
    // Nobody knows what a file holds that does not load, so any label in it stands for the file.
    const broken = inFilesOf([...this.#all('resource').keys()].filter((id) => resourceOf(id) === 'load'));
    const suites = labels
      .filter((label) => !exact.has(label))
      .map((label) => (broken(label) ? fileOf(label) : suiteLabel(label.replace(/ >$/, ''))));
    const selection = labelSelection(suites);
    const items = (['suite', 'test', 'resource'] as const).flatMap((kind) =>
      [...this.#all(kind).values()].filter(({ id }) => selection.has(id) || (kind === 'test' && exact.has(id))),
    );
    return { items, unknown: selection.unused() };
  }

  /** The tests that a mixture of tests and suites comes to, each once. */
  expand(labels: readonly string[]): string[] {
    const { items, unknown } = this.select(labels);
    if (unknown[0] !== undefined) throw new NoSuchItemError(undefined, unknown[0], this.#suggest(unknown[0]));
    return items.flatMap(({ kind, id }) => (kind === 'test' ? id : []));
  }

  #suggest(label: string): string | undefined {
    const named = splitProject(label)[0] !== '';
    const known = [...this.#all('suite').keys(), ...this.#all('test').keys()]
      .filter(Boolean)
      .map((id) => (named ? id : splitProject(id)[1]).replace(/^([^>]*)\/$/, '$1'));
    const file = fileOf(label);
    const files = known.filter((id) => !id.includes(SEPARATOR));
    const closest = (word: string, ids: string[]): string | undefined =>
      nearest(word, ids) ?? ids.find((id) => id.toLowerCase().includes(splitLabel(word)[1].toLowerCase()));
    if (!files.includes(file)) return closest(file, files)?.concat(label.slice(file.length));
    const titles = known.flatMap((id) =>
      id.startsWith(file + SEPARATOR) ? id.slice(file.length + SEPARATOR.length) : [],
    );
    const title = closest(label.slice(file.length + SEPARATOR.length), titles);
    return title && file + SEPARATOR + title;
  }
}

/** Returns a function that says whether a label lies in the file of one of the ids. */
function inFilesOf(ids: readonly string[]): (label: string) => boolean {
  const files = new Set(ids.map(fileOf).flatMap((file) => [file, splitProject(file)[1]]));
  return (label) => files.has(fileOf(label));
}
