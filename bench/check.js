// The sides of the benchmark of `qmexpect check` on stored results.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll } from './suites.js';

function resultsFile(count, idOf) {
  const results = Array.from({ length: count }, (_, index) => ({
    kind: 'test',
    id: idOf(index),
    outcome: 'PASS',
    annotations: { 'qmexpect.duration': String(index % 7), 'qmexpect.assertions': '1' },
  }));
  const records = [{ qmexpect: 1, annotations: {} }, ...results, { end: { complete: true, problems: [] } }];
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** A word of its own for each number, so that the titles do not differ only in their digits. */
const word = (index) => index.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);
const inSmallFiles = (index) => `test/${Math.floor(index / 50)}.test.js > handles ${word(index)}x well`;

/** By what the branch has done: a test's id on the base, and on the branch. */
export const CHANGES = {
  'no id has changed': [inSmallFiles, inSmallFiles],
  'every title of one huge file is reworded': [
    (index) => `a.test.js > handles ${word(index)}x well`,
    (index) => `a.test.js > now handles ${word(index)}x well`,
  ],
};

export function storedSide(cli, cwd, count, [before, after]) {
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{}');
  commitAll(cwd);
  writeFileSync(join(cwd, 'base.jsonl'), resultsFile(count, before));
  writeFileSync(join(cwd, 'now.jsonl'), resultsFile(count, after));
  return { cwd, args: [cli, 'check', 'now.jsonl', '--baseline', 'base.jsonl', '--base', 'HEAD'] };
}

/** Commits the suite to main, and leaves it on a branch with one more commit. */
export function startBranch(cwd) {
  const git = commitAll(cwd);
  git('checkout', '-qb', 'topic');
  git('commit', '-q', '--allow-empty', '-m', 'Change');
}
