/** Jest's worker loads this file, so it imports nothing. */

const MOST_CAUSES = 20;

interface Chained {
  readonly stack?: unknown;
  readonly cause?: unknown;
  readonly errors?: unknown;
}

/** What led to an error: its `cause` and the `errors` that it gathers, each followed by what led to it. */
export function causesOf(error: unknown): unknown[] {
  const { cause: own, errors: gathered } = (error ?? {}) as Chained;
  if (own === undefined && gathered === undefined) return [];
  const found = new Set([error]);
  const follow = (link: unknown): void => {
    const { cause, errors } = (link ?? {}) as Chained;
    const members = Array.isArray(errors) ? (errors as (Chained | undefined)[]).filter((member) => member?.stack) : [];
    for (const next of [cause, ...members]) {
      if (next === undefined || next === null || found.has(next) || found.size > MOST_CAUSES) continue;
      found.add(next);
      follow(next);
    }
  };
  follow(error);
  return [...found].slice(1);
}

/** A cause that is no error. Of an object only the plain fields count, since it may be a whole connection. */
export function describeValue(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  const fields = Object.entries(value).filter(
    ([, field]) => /^(?:string|number|boolean)$/.test(typeof field) && !String(field).startsWith('Function<'),
  );
  return JSON.stringify(Object.fromEntries(fields));
}

const MARK = '\n\0causes ';

/** Causes in a form that can follow the text of their error. */
export function withCauses(causes: readonly string[]): string {
  return causes.length > 0 ? MARK + JSON.stringify(causes) : '';
}

/** Takes such a text apart again. */
export function splitCauses(text: string): [error: string, causes?: string[]] {
  const at = text.lastIndexOf(MARK);
  try {
    return at < 0 ? [text] : [text.slice(0, at), (JSON.parse(text.slice(at + MARK.length)) as unknown[]).map(String)];
  } catch {
    return [text];
  }
}
