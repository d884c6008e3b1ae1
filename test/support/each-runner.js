import { describe, test } from 'vitest';

/** Like `describe.each` and `test.each`, for rows that are a runner's name or start with one. Each gets that runner's tag. */
const tagged =
  (define) =>
  (rows) =>
  (title, ...rest) => {
    const [body, options = {}] = rest.toReversed();
    for (const row of rows) {
      const tags = [[row].flat()[0], ...(options.tags ?? [])];
      (Array.isArray(row) ? define.each([row]) : define.for([row]))(title, { ...options, tags }, body);
    }
  };

export const describeOn = tagged(describe);
export const testOn = tagged(test);
