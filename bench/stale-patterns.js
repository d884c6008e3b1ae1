import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * A side for `compare`: `prune` of a list with `count` stale patterns, and a tenth as many that still match. All
 * are in one file, where they have the most in common.
 */
export function pruneSide(cli, cwd, count) {
  const live = Array.from({ length: count / 10 }, (_, index) => `a.test.js > feature ${index}`);
  const stale = Array.from({ length: count }, (_, index) =>
    index % 2 ? `a.test.js > old feature ${index} > *` : `a.test.js > * > old case ${index}`,
  );
  const records = [
    { qmexpect: 1, annotations: {} },
    ...live.map((suite) => ({ kind: 'test', id: `${suite} > works`, outcome: 'FAIL', annotations: {} })),
    { end: { complete: true, problems: [], loaded: ['a.test.js'] } },
  ];
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(join(cwd, 'results.jsonl'), records.map((record) => `${JSON.stringify(record)}\n`).join(''));
  const list = [...live.map((suite) => `${suite} > *`), ...stale].map((id) => `FAIL ${id}\n`).join('');
  const before = () => writeFileSync(join(cwd, 'test-expectations.txt'), list);
  return { cwd, before, args: [cli, 'prune', 'results.jsonl'] };
}
