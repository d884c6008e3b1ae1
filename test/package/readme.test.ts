import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseEntries } from '../../src/expectations/parse.js';
import { formatEntry } from '../../src/expectations/format.js';
import { testOn } from '../support/each-runner.js';
import { fails, project } from '../support/project.js';

/** The code block of a page that holds `text`. */
const snippet = (page, text) =>
  [...readFileSync(page, 'utf8').matchAll(/^```\w+\n([^]*?)^```/gm)].find(([, code]) => code.includes(text))[1];

const CONFIGS = { vitest4: 'vitest.config.mjs', jest30: 'jest.config.cjs', playwright66: 'playwright.config.mjs' };

testOn(Object.entries(CONFIGS))(
  'under %s, the first minute and the config of the README work',
  async (runner, config) => {
    const head = runner === 'vitest4' ? `import { expect, test } from 'vitest';\n` : '';
    const suite = project(runner, { 'a.test.js': head + fails('t') }, { gate: false });
    if (runner === 'playwright66') suite.write({ 'playwright.config.cjs': null });
    const codes = [];
    for (const [, command] of snippet('README.md', 'npm i -D').matchAll(/^npx qmexpect (\w+)/gm))
      codes.push((await suite.cli([command])).code);
    expect(codes).toEqual([1, 0, 0]);

    expect(await suite.write({ [config]: snippet('README.md', `// ${config}`) }).run()).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 known failure'),
    });
  },
);

test('the entries in the manual are as accept would write them', () => {
  const text = snippet('docs/reference/expectations.md', '# qmexpect 1');
  expect(parseEntries(text, 'manual').map(formatEntry)).toEqual(text.trimEnd().split('\n').slice(1));
});
