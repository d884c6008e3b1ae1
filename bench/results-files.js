import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PER_FILE = 1000;
const PER_SUITE = 20;

/**
 * Writes `count` results and a twentieth as many entries, one in fifty of them a pattern over a suite. One listed
 * test in a hundred is fixed and as many others are newly broken, so that there is something to report and accept.
 * With `varied`, each file runs in two projects, on one of four targets, and one title in five needs escapes.
 * Returns the text of the expectations.
 */
export function writeResults(folder, count, varied = false) {
  const path = join(folder, 'results.jsonl');
  const entries = [];
  const loaded = [];
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(
    path,
    `${JSON.stringify({ qmexpect: 1, annotations: { 'qmexpect.os': 'linux', 'qmexpect.runner': 'vitest' } })}\n`,
  );

  for (let start = 0; start < count; start += PER_FILE) {
    const again = varied && start % (2 * PER_FILE) > 0;
    const first = again ? start - PER_FILE : start;
    const file = `test/area-${(first / PER_FILE) % 40}/module-${first / PER_FILE}.test.ts`;
    const project = varied ? `[${again ? 'node' : 'browser'}] ` : '';
    const target = varied ? `builder-${(start / PER_FILE) % 4}` : 'local';
    const lines = Array.from({ length: PER_FILE }, (_, offset) => {
      const number = first + offset;
      const suite = `${file} > feature ${Math.floor(offset / PER_SUITE)}`;
      const id = `${suite} > handles ${varied && number % 5 === 0 ? '"größe" \\* 2 in ' : ''}case number ${number}`;
      const signature = `v${(number % 0xffffff).toString(16).padStart(6, '0')}`;
      const covered = offset < PER_SUITE;
      const listed = !covered && offset % PER_SUITE === 0;
      if (offset === 0 && !again)
        entries.push(`FAIL ${start % 3000 ? suite : `*${suite.slice(12)}`} > *  # not built yet`);
      if (listed && !again) entries.push(`FAIL(sig=${signature}) ${id}  # known`);

      const annotations = { 'qmexpect.duration': String(number % 50), 'qmtest.target': target };
      const failed = covered || (listed && number % 2000 !== 500) || number % 2000 === 501;
      if (failed) {
        Object.assign(annotations, {
          'qmtest.cause': `Expected ${number} to be 0.`,
          'qmtest.exception': `AssertionError: expected ${number} to be 0 // Object.is equality`,
          'qmtest.traceback': `at ${file}:${offset}:5`,
          'qmexpect.location': `${file}:${offset}:5`,
          'qmexpect.signature': signature,
        });
      }
      return `${JSON.stringify({ kind: 'test', id: project + id, outcome: failed ? 'FAIL' : 'PASS', annotations })}\n`;
    });
    appendFileSync(path, lines.join(''));
    loaded.push(project + file);
  }
  appendFileSync(path, `${JSON.stringify({ end: { complete: true, problems: [], loaded } })}\n`);
  return `${entries.join('\n')}\n`;
}
