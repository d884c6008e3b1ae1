/** The bodies that the page posts. Anything of another shape is refused before it reaches the session. */
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { PlanRequest } from './protocol.js';

type Json = Readonly<Record<string, unknown>>;

function check(sound: boolean): void {
  if (!sound) throw new InputError(messages.guiBadRequest());
}

const isObject = (value: unknown): value is Json => typeof value === 'object' && value !== null;
const isText = (value: unknown): boolean => typeof value === 'string';
const isList = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);

/** An empty list, or an empty id, would stand for every test. */
function areIds(ids: unknown): boolean {
  return ids === undefined || (isList(ids, (id) => isText(id) && id !== '') && (ids as string[]).length > 0);
}

function parse(text: string): Json {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    check(false);
  }
  check(isObject(body));
  return body as Json;
}

function isIntent({ action, ids, id, entries, known = false }: Json): boolean {
  const areEntries = isList(entries, (entry) => isObject(entry) && isText(entry.file) && isText(entry.text));
  if (action === 'add') return isText(id);
  if (action === 'edit' || action === 'remove') return areEntries;
  return (action === 'accept' || action === 'prune') && areIds(ids) && typeof known === 'boolean';
}

export function planRequest(text: string): PlanRequest {
  const body = parse(text);
  const { intent, version, opened = 0, form = [] } = body;
  const isPair = (pair: unknown): boolean => isList(pair, isText) && (pair as string[]).length === 2;
  check(
    isObject(intent) &&
      isIntent(intent) &&
      typeof version === 'number' &&
      typeof opened === 'number' &&
      isList(form, isPair),
  );
  return body as unknown as PlanRequest;
}

export function saveRequest(text: string): string {
  const { id } = parse(text);
  check(isText(id));
  return id as string;
}

export function runRequest(text: string): string[] | undefined {
  const { ids } = parse(text);
  check(areIds(ids));
  return ids as string[] | undefined;
}
