import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EXPECTATIONS, fails, project } from '../support/project.js';

test('with the witness, a suite is red even though the gate excuses its failures', async () => {
  const suite = project('vitest4', {
    'a.test.js': fails('t'),
    'witness.js': readFileSync('test/support/witness.js'),
    [EXPECTATIONS]: 'FAIL *',
    'vitest.config.mjs': `import { qmexpect } from 'qmexpect/vitest'; import { Witness } from './witness.js';
      export default { plugins: [qmexpect()], test: { globals: true, reporters: [new Witness()] } };`,
  });
  const { code, output } = await suite.run();
  expect(output).toContain('GREEN');
  expect(code).toBe(1);
  expect(output).toContain('0 passed, 1 failed, 0 skipped');
});
