import { expect, test } from 'vitest';
import { pairIds } from '../../src/expectations/pairing.js';

function lostTests(gone, come) {
  const [olds, news] = [gone, come].map((ids) => ids.map((id) => ({ id })));
  const paired = new Set(pairIds(olds, news, { anyOfEquals: true }).map(({ from }) => from.id));
  return gone.filter((id) => !paired.has(id));
}

test.each([
  ['a moved file', 'a/x.test.js > s > works', 'b/x.test.ts > s > works'],
  ['a renamed file', 'x.test.js > works', 'y.test.js > works'],
  ['a renamed project', '[old] x.test.js > works', '[new] x.test.js > works'],
  ['a renamed suite', 'x.test.js > old > works', 'x.test.js > new > works'],
  [
    'a changing value',
    'x.test.js > makes 1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed at 12:01',
    'x.test.js > makes 6ec0bd7f-11c0-43da-975e-2a8ad9ebae0b at 13:44',
  ],
  ['a path', 'x.test.js > reads /home/a/x.json', 'x.test.js > reads /ci/x.json'],
  ['a mended slip', 'x.test.js > recieves', 'x.test.js > receives'],
  ['a reworded title', 'x.test.js > should add the tax', 'x.test.js > adds the tax'],
  ['a longer title', 'x.test.js > adds', 'x.test.js > adds two numbers'],
])('%s loses nothing', (_, old, now) => {
  expect(lostTests([old], [now])).toEqual([]);
});

test.each([
  ['an unrelated test', ['x.test.js > rounds half cents'], ['x.test.js > adds the tax']],
  ['a test that only starts alike', ['x.test.js > should round'], ['x.test.js > should add']],
  ['a like title in another file', ['x.test.js > a > works'], ['y.test.js > b > works']],
  ['one row for two', ['x.test.js > row 1', 'x.test.js > row 2'], ['x.test.js > row 3']],
])('%s does not stand for a lost one', (_, gone, added) => {
  expect(lostTests(gone, added)).toHaveLength(1);
});

test('any number of reworded titles in one file, in any number of projects, lose nothing', () => {
  const ids = (title) =>
    Array.from({ length: 3000 }, (_, n) => `[p${n % 30}] x.test.js > ${title} ${Math.floor(n / 30)} pears`);
  expect(lostTests(ids('adds'), ids('adds ripe').reverse())).toEqual([]);
});
