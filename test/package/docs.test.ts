import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { commands } from '../../src/cli/commands.js';
import { commandHelp, flagUsage } from '../../src/cli/commands.js';
import { readTargets } from '../../src/run/targets/read.js';
import { allFields, lintFields, runFields } from '../../src/project/options.js';
import { plain, ROUNDS, SAMPLE } from '../launch/sample.js';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS } from '../support/project.js';

const COMMANDS = 'docs/reference/commands.md';
const pages = readFileSync(COMMANDS, 'utf8') + readFileSync('docs/reference/extending.md', 'utf8');

/** The code block that holds `text`. */
const snippet = (text) => [...pages.matchAll(/^```\w+\n([^]*?)^```/gm)].find(([, code]) => code.includes(text))[1];

const code = (text) => `\`${text}\``;
/** A line for each option that has a key, with its flag. */
const optionLine = ([key, field]) => {
  const flag =
    Object.values(commands).some(({ fields }) => fields[key] === field) && `, ${code(flagUsage(key, field))}`;
  return `- ${code(key)}${key in runFields || key in lintFields ? '' : '\\*'}${flag || ''}: ${field.description}`;
};

/** A line for each command, with the flags that have no key. */
const commandLine = ([name, { operands, summary, fields }]) => {
  const own = Object.entries(fields).filter(([key, field]) => allFields[key] !== field);
  const flags = own.map(([key, field]) => code(/--[\w-]+/.exec(flagUsage(key, field))[0])).join(', ');
  return `- ${code(`${name} ${operands}`.trim())}: ${summary()}${flags && ` Takes ${flags}.`}`;
};

const GENERATED = {
  options: () => Object.entries(allFields).map(optionLine).join('\n'),
  commands: () => Object.entries(commands).map(commandLine).join('\n'),
};

test('every link in the manual leads to a page, and to a heading that it has', () => {
  const anchorsOf = (page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = ['README.md', 'CONTRIBUTING.md', ...globSync('docs/**/*.md')].flatMap((page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/\]\(([^#):]*)#?([^):]*)\)/g), ([link, path, anchor]) => ({
      link: `${page}: ${link}`,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(links.length > 50).toBe(true);
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test('the reference is in step with the declarations; to renew it: npx vitest run test/package/docs -t reference --update', async () => {
  const page = readFileSync(COMMANDS, 'utf8').replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => [start, GENERATED[name](), end].join('\n\n'),
  );
  const formatted = await format(page, { ...(await resolveConfig(COMMANDS)), filepath: COMMANDS });
  await expect(formatted).toMatchFileSnapshot(`../../${COMMANDS}`);
});

test.each(Object.entries(commands))('the help of %s fits two screens, and has examples', (name, command) => {
  const lines = commandHelp(name, command).split('\n');
  expect(lines.length).toBeLessThanOrEqual(48);
  expect(lines.at(-1)).toContain(`qmexpect ${name}`);
  expect(lines.filter((line) => /--(?:targets|context|messages)/.test(line))).toEqual([
    expect.stringContaining('Rarely'),
  ]);
});

test('the targets example reads', async () => {
  const targets = await readTargets(plain('vitest4', { targets: snippet('# targets.txt') }).path('targets'), '/');
  expect(targets.map(({ name }) => name)).toEqual(['here', 'builder', 'box']);
});

test('the examples of config, context, messages and databases work', async () => {
  const p = plain('vitest4', {
    ...SAMPLE,
    [EXPECTATIONS]: '',
    'package.json': snippet('"suites"'),
    'test/net/db.test.mjs': snippet('qmexpect/context'),
    'messages.txt': snippet('# messages.txt'),
    'messages.cjs': snippet('// messages.cjs'),
    'list.mjs': snippet('// list.mjs'),
  });
  const { stdout } = await p.cli(['run', 'smoke', '-c', 'database=postgres', '--messages', 'messages.txt']);
  expect(stdout).toMatch(/RED: 1 new failure\.\n\nAsk in #ci/);
  const ran = p.ran();
  expect(ran).toEqual(expect.arrayContaining(['adds', 'fetches', 'rounds']));
  expect(ran.filter((name) => name === 'rounds' || name === 'empties')).toEqual(['rounds', 'rounds']);
  expect((await p.cli(['summarize'], { env: { QMEXPECT_MESSAGES: 'messages.cjs' } })).stdout).toContain(
    'RED: 1 to fix.',
  );
  expect((await p.exec(['list.mjs'])).stdout).toBe(
    'test/net/db.test.mjs > connects\ntest/net/fetch.test.js > fetches\n',
  );
  expect((await p.exec(['-e', /"(.*)"/.exec(snippet('node -e'))[1]])).stdout).toContain('verdictRed "RED: %(reason)s"');
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  const files = { ...SAMPLE, [EXPECTATIONS]: `FAIL  ${ROUNDS}\n`, 'slow.mjs': snippet('// slow.mjs') };

  test(
    'the example stream fits 20 lines, and works from the command and from a config',
    { tags: ['either'] },
    async () => {
      expect(files['slow.mjs'].trimEnd().split('\n').length).toBeLessThanOrEqual(20);
      const p = plain(runner, files, { gate: { streams: ['./slow.mjs(over=0, file="slow.txt")'] } });
      await p.run();
      expect(p.read('slow.txt')).toMatch(/ ms, expected: test\/cart.test.js > totals > rounds\n[^]*of 4 tests\n$/);
      const { code, stdout } = await p.cli(['run', '--result-stream', './slow.mjs(over=999999)']);
      expect(code).toBe(0);
      expect(stdout).toBe('of 4 tests\n');
      const misspelt = await p.cli(['run', '--result-stream', './slow.mjs(ovre=1)']);
      expect(misspelt).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean 'over'?") });
    },
  );

  test('a stream that throws is named and makes the run red, and the others finish', { tags: ['either'] }, async () => {
    const p = plain(runner, {
      ...files,
      'early.cjs': `module.exports = { open() { throw new Error('at once'); } };`,
      'node_modules/late/index.js': `module.exports = { open: () => ({ async result() { throw new Error('later'); } }) };`,
    });
    const streams = ['early.cjs', 'late', './slow.mjs(file=slow.txt)'].flatMap((name) => ['--result-stream', name]);
    const { code, stdout } = await p.cli(['run', ...streams]);
    expect(stdout).toContain("RED: The stream 'early.cjs' failed: at once\nRED: The stream 'late' failed: later");
    expect(code).toBe(1);
    expect(p.read('slow.txt')).toContain('of 4 tests');
  });
});
