import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literalsOf, matchesLiterals, remaindersOf } from '../../src/expectations/pattern.js';
import { expandWildcards } from '../../src/project/stored-runs.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, configFile, fails, project } from '../support/project.js';
import { folderWith, LIST } from '../update/stored.js';

const npm = (workspaces) => ({ 'package.json': JSON.stringify({ workspaces }) });
const pnpm = (yaml) => ({ 'pnpm-workspace.yaml': yaml });
const inPackage = (list, files = npm(['pkg/*'])) =>
  folderWith(list, { 'pkg/a/package.json': '{}', 'pkg/a/a.js': '', ...files }, 'pkg/a');

test.each([
  [npm(['./pkg/*/']), true],
  [npm({ packages: ['**'] }), true],
  [npm(['pkg/{a,b}']), true],
  [
    pnpm('\ufeff# all\r\npackages:\r\n  # these\r\n\r\n  - "apps/*"\r\n  - \'pkg/**\' # too\r\ncatalog:\r\n  x: 1\r\n'),
    true,
  ],
  [pnpm('packages:\n- pkg/a\n'), true],
  [pnpm('packages: [apps/*,\n  "pkg/*"]'), true],
  [pnpm('packages:\n  - apps/*\nother:\n  - pkg/*\n'), false],
  [pnpm("packages:\n  - pkg/*\n  - '!**/a/**'\n"), false],
  [npm(['*']), false],
  [npm(undefined), false],
])("with %j, the outer file's entries hold in the package: %s", async (files, holds) => {
  const { red } = await inPackage('FAIL pkg/a/a.js > t', files).judge([[{ 'a.js > t': 'FAIL' }]]);
  expect(red === '').toBe(holds);
});

test("an update from a package changes that package's lines alone, and adds to the nearest file", async () => {
  const others = ['FAIL pkg/b/gone.js > t', 'FAIL pkg/*/a.js > absent', 'FAIL pkg/*/a.js > shared'];
  const folder = inPackage(['FAIL pkg/a/a.js > fixed', 'FAIL pkg/a/gone.js > t', ...others].join('\n'));
  const tests = { 'a.js > fixed': 'PASS', 'a.js > shared': 'PASS', 'a.js > new': 'FAIL' };
  expect((await folder.prune([[tests]])).lines).toEqual(others);
  const lines = [...others, 'FAIL pkg/a/a.js > new', 'PASS pkg/a/a.js > shared'];
  expect((await folder.accept([[tests]])).lines).toEqual(lines);
  folder.write(`pkg/a/${LIST}`, '');
  expect((await folder.accept([[{ ...tests, 'a.js > newer': 'FAIL' }]])).lines).toEqual(lines);
  expect(folder.lines(`pkg/a/${LIST}`)).toEqual(['FAIL a.js > newer']);
});

test("a workspace's pattern ranks as it does from the root, and excuses no load", async () => {
  const folder = inPackage('ERROR pkg/*/a.js > t\nFAIL pkg/a/a.js > t*\nERROR pkg/*/b.js > <load>');
  const { unexpected } = await folder.judge([[{ 'a.js > t': 'FAIL', 'b.js > <load>': 'ERROR' }]]);
  expect(unexpected.map(({ result }) => result.id)).toEqual(['b.js > <load>']);
});

test('what is left of a pattern after a prefix matches just what the whole did', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 5 });
  const matches = (pattern, id) => matchesLiterals(literalsOf(pattern), id);
  fc.assert(
    fc.property(text('a', '/', '*'), text('a', '/'), text('a', '/'), (pattern, prefix, id) => {
      expect(remaindersOf(pattern, prefix).some((rest) => matches(rest, id))).toBe(matches(pattern, prefix + id));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

testOn(BOTH_RUNNERS)("%s: a run inside a package obeys the workspace's entries, SKIP too", async (runner) => {
  const [[name, config]] = Object.entries(configFile(runner));
  const suite = project(runner, {
    ...npm(['pkg/*']),
    [LIST]: 'FAIL pkg/a/a.test.js > known\nSKIP pkg/*/a.test.js > hangs\n',
    'pkg/a/package.json': '{}',
    [`pkg/a/${name}`]: config,
    'pkg/a/a.test.js': fails('known') + fails('hangs'),
  });
  expect((await suite.run([], { cwd: 'pkg/a' })).code).toBe(0);
  expect(suite.outcomes('pkg/a/.qmexpect/results.jsonl')).toEqual({
    'a.test.js > known': 'FAIL',
    'a.test.js > hangs': 'UNTESTED',
  });
});

test('a glob that the shell left alone is expanded, unless a file has that very name', async () => {
  const { root } = folderWith(undefined, {
    's/1.jsonl': '',
    's/.2.jsonl': '',
    's/x/3.jsonl': '',
    's/[a]+.txt': '',
    's/{a,b}': '',
  });
  const found = async (glob) =>
    (await expandWildcards(`${root}/${glob}`)).map((path) => path.slice(root.length + 1).replaceAll('\\', '/'));
  expect(await Promise.all(['s/*.jsonl', 's/**/?.jsonl', '*/[a]+.*', 's/{a,b}', 's/*.xml'].map(found))).toEqual([
    ['s/1.jsonl'],
    ['s/1.jsonl', 's/x/3.jsonl'],
    ['s/[a]+.txt'],
    ['s/{a,b}'],
    ['s/*.xml'],
  ]);
});
