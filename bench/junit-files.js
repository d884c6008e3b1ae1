import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const LINE = '12:00:01 INFO  GET /items?page=2&amp;size=50 -&gt; 200 ✓ (request 000000)\r\n';

/** A JUnit file with that many megabytes in one `<system-out>`. Its tick makes Node hold two bytes a character. */
export function writeJunit(cwd, megabytes) {
  const output = LINE.repeat(Math.ceil((megabytes * 2 ** 20) / Buffer.byteLength(LINE)));
  const testcase = `<testcase name="fails"><failure message="no"/><system-out>${output}</system-out></testcase>`;
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(
    join(cwd, 'output.xml'),
    `<?xml version="1.0"?>\n<testsuites>\n<testsuite name="s">\n${testcase}\n</testsuite>\n</testsuites>\n`,
  );
}
