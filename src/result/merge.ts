import { type Annotations, Result } from './result.js';
import { type RunHeader, START_TIME } from './run.js';

/** The header of several runs taken as one: the annotations that they share, and the earliest start. */
export function mergeHeaders(headers: readonly RunHeader[]): RunHeader {
  const [first = { annotations: {} }, ...others] = headers;
  if (others.length === 0) return first;
  const shared = Object.entries(first.annotations).filter(([name, value]) =>
    others.every(({ annotations }) => annotations[name] === value),
  );
  const [start] = headers.flatMap(({ annotations }) => annotations[START_TIME] ?? []).sort();
  return {
    annotations: { ...Object.fromEntries(shared), ...(start && { [START_TIME]: start }) },
    outcomes: first.outcomes,
    strict: headers.some(({ strict }) => strict) || first.strict,
    against: headers.find(({ against }) => against)?.against,
    failOn: headers.find(({ failOn }) => failOn) && [...new Set(headers.flatMap(({ failOn }) => failOn ?? []))],
  };
}

/** The `ORIGIN` annotation for the results of one of the merged runs, so that conditions still hold as they did. */
export function originWithin(merged: RunHeader, own: RunHeader): string | undefined {
  const lost = Object.entries(own.annotations).filter(
    ([name]) => !name.startsWith('qmtest.run.') && !Object.hasOwn(merged.annotations, name),
  );
  return lost.length > 0 ? JSON.stringify(Object.fromEntries(lost)) : undefined;
}

export function originOf({ annotations }: Result): Annotations | undefined {
  const origin = annotations[Result.ORIGIN];
  if (origin === undefined) return undefined;
  try {
    return Object.fromEntries(
      Object.entries(JSON.parse(origin) as object).map(([name, value]) => [name, String(value)]),
    );
  } catch {
    // Without these facts fewer conditions hold, which can only make the gate stricter.
    return undefined;
  }
}
