// Shows the gate on a copy of this project: green with its known failures, then a regression and a fix.
const { spawnSync } = require('node:child_process');
const { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const copy = mkdtempSync(join(tmpdir(), 'qmexpect-demo-'));
for (const name of ['package.json', 'vitest.config.mjs', 'jest.config.js', 'test-expectations.txt', 'src', 'test']) {
  cpSync(join(__dirname, name), join(copy, name), { recursive: true });
}
symlinkSync(join(__dirname, 'node_modules'), join(copy, 'node_modules'), 'junction');

function step(title, [runner, ...args], expected) {
  console.log(`\n=== ${title}\n$ ${[runner, ...args].join(' ')}`);
  const bin = { vitest: 'node_modules/vitest/vitest.mjs', jest: 'node_modules/jest/bin/jest.js' }[runner];
  const { status } = spawnSync(process.execPath, [bin, ...args], {
    cwd: copy,
    stdio: 'inherit',
    env: { ...process.env, GITHUB_ACTIONS: '' },
  });
  console.log(`\n(exit code ${status})`);
  if (status !== expected) throw new Error(`The exit code should have been ${expected}.`);
}

try {
  step('marked against the 652 examples of CommonMark, under Vitest', ['vitest', 'run'], 0);
  step('The same tests and the same expectations, under Jest', ['jest', '--no-verbose'], 0);

  const render = join(copy, 'src/render.js');
  // Right in a code fence's language, and wrong in raw HTML.
  const patch = `.replaceAll('&ouml;', 'ö')`;
  writeFileSync(render, readFileSync(render, 'utf8').replace('marked.parse(markdown)', `$&${patch}`));
  step(
    'After a hasty change to src/render.js, which decodes an entity everywhere',
    ['vitest', 'run', '--reporter=qmexpect/vitest'],
    1,
  );
} finally {
  rmSync(copy, { recursive: true, force: true });
}
