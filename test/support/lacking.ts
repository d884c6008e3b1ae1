import { writeSync } from 'node:fs';
import { expect, test } from 'vitest';

/** Stands in for a suite whose program is not installed: a skip that says why, and in CI a failure. */
export function lacking(title, reason) {
  test(title, { tags: ['more'] }, ({ skip }) => {
    if (process.env.CI) expect.unreachable(`${reason}, and CI must not skip these tests.`);
    writeSync(2, `\nSKIPPED: ${title}. ${reason}.\n`);
    skip();
  });
}
