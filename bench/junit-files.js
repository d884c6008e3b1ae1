import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const LINE = '12:00:01 INFO  GET /items?page=2&amp;size=50 -&gt; 200 ✓ (request 000000)\r\n';

const document = (cases) =>
  `<?xml version="1.0"?>\n<testsuites>\n<testsuite name="s">\n${cases}</testsuite>\n</testsuites>\n`;

/**
 * Two JUnit files of about that many megabytes, each with a failure: `output.xml` has it all in one `<system-out>`,
 * and `cases.xml` in short cases. The tick in the output makes Node hold the text at two bytes a character.
 */
export function writeJunit(cwd, megabytes) {
  const fill = (text) => Math.ceil((megabytes * 2 ** 20) / Buffer.byteLength(text));
  const failing = (more) => `<testcase name="fails"><failure message="no"/>${more}</testcase>\n`;
  const passing = (index) => `<testcase classname="shop.Cart${index % 500}" name="adds item ${index}" time="0.012"/>\n`;
  const cases = Array.from({ length: fill(passing(100_499)) }, (_, index) => passing(index));
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{}');
  writeFileSync(join(cwd, 'output.xml'), document(failing(`<system-out>${LINE.repeat(fill(LINE))}</system-out>`)));
  writeFileSync(join(cwd, 'cases.xml'), document(failing('') + cases.join('')));
}
