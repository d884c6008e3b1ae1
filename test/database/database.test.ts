import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinLabels, isValidLabel, splitLabel, splitLabelLeft } from '../../src/project/database/labels.js';
import { MountDatabase } from '../../src/project/database/databases.js';
import { expandNamed } from '../../src/project/database/labels.js';
import { RunnerDatabase } from '../../src/project/database/databases.js';
import { childId, fileId } from '../../src/result/id.js';

const tests = (...ids) => ids.map((id) => ({ kind: 'test', id }));
const database = new RunnerDatabase(
  ['t/a.js', 't/deep/b.js', 't/broken.js', 'ten/c.js'],
  [
    ...tests('t/a.js > x', 't/a.js > x > y', 't/a.js > x/z', 't/deep/b.js > w', 'ten/c.js > v'),
    { kind: 'resource', id: 't/broken.js > <load>' },
  ],
);

test('labels split and join again at either end, whatever the titles hold', () => {
  const title = fc.string({ unit: fc.constantFrom('a', ' ', '>', '/', '\n', '[', ']') });
  const ids = fc
    .tuple(fc.constantFrom('a.js', 't/u/a.js'), fc.constantFrom('', '@org/pkg'), fc.array(title, { maxLength: 3 }))
    .map(([path, project, titles]) => titles.reduce(childId, fileId(path, project)));
  const rejoins = (id) => {
    expect(isValidLabel(id)).toBe(true);
    expect(joinLabels(...splitLabel(id))).toEqual(id);
    expect(joinLabels(...splitLabelLeft(id))).toEqual(id);
  };
  fc.assert(fc.property(ids, rejoins), { seed: 4 });
  expect(splitLabel('t/u/a.js > b/c')).toEqual(['t/u/a.js', 'b/c']);
  expect(splitLabel('t/u/')).toEqual(['t/', 'u/']);
  expect(splitLabelLeft('[@o/p] t/u/a.js')).toEqual(['[@o/p] t/', 'u/a.js']);
  expect(['a >  > b', 'a\nb', ' a'].filter(isValidLabel)).toEqual([]);
});

test('folders, files and describe blocks are suites, in a namespace of their own', () => {
  expect(['', 't', 't/deep/', 't/a.js', 't/a.js > x'].filter((id) => !database.has('suite', id))).toEqual([]);
  expect(database.has('test', 't/a.js > x')).toBe(true);
  expect(database.has('test', 't/a.js')).toBe(false);
  expect(database.subdirectories('t')).toEqual(['a.js', 'broken.js', 'deep/']);
  expect(database.subdirectories()).toEqual(['t/', 'ten/']);
  expect(database.ids('test', 't/a.js', false)).toEqual(['t/a.js > x', 't/a.js > x/z']);
  expect(database.ids('test', 't')).toHaveLength(4);
});

test.each(['test', 'suite', 'resource'])('a missing %s has its own error', (kind) => {
  expect(() => database.get(kind, 'nothing at all')).toThrow(`There is no ${kind} 'nothing at all'`);
});

test('tests and suites expand to tests, each once, and an id that is neither is named', () => {
  expect(database.expand(['t/deep', 't/deep/b.js > w', 't/a.js > x'])).toEqual(['t/a.js > x', 't/deep/b.js > w']);
  expect(database.expand(['t/a.js > x >'])).toContain('t/a.js > x > y');
  expect(database.expand(['t/broken.js > anything'])).toEqual([]);
  expect(() => database.expand(['t', 't/a.jss > x'])).toThrow("'t/a.jss > x'. Did you mean 't/a.js > x'?");
});

test("a runner's database is read-only", () => {
  expect(() => database.write({ kind: 'test', id: 'new' })).toThrow('read-only');
  expect(() => database.remove({ kind: 'test', id: 't/a.js > x' })).toThrow('read-only');
});

test('a mounted item is its folder joined with its own id, and keeps its project', () => {
  const inner = new RunnerDatabase([], tests('[unit] a.js > x'));
  const mounted = new MountDatabase([
    ['packages/one', inner],
    ['', database],
  ]);
  expect(mounted.expand(['packages', 'ten'])).toEqual(['[unit] packages/one/a.js > x', 'ten/c.js > v']);
});

test('named suites nest, and a cycle ends', () => {
  expect(expandNamed({ all: ['unit', 'b.js'], unit: ['unit', 'all'] }, ['all', 'b.js'])).toEqual([
    'unit',
    'all',
    'b.js',
  ]);
});
