import { expect, test } from 'vitest';
import { groupByCause } from '../../src/result/causes.js';

const error = (cause) => ({ 'qmtest.cause': cause });
const differs = (expected, actual) => ({
  'qmtest.cause': `Expected ${expected} to be ${actual}.`,
  'qmexpect.diff': `- Expected\n+ Received\n\n${expected.replace(/^/gm, '- ')}\n${actual.replace(/^/gm, '+ ')}`,
});

/** Each row is one cause, and no two rows are. */
const CAUSES = [
  ['x.foo', 'this.items[0].foo', '(0 , _lib.foo)', 'foo'].map((name) => error(`TypeError: ${name} is not a function.`)),
  [error('TypeError: x.bar is not a function.')],
  [
    error("Cannot find module '../lib/db.js' imported from test/a.test.js."),
    error("Cannot find module '../../lib/db.js' from 'test/deep/b.test.js'."),
  ],
  [error("Cannot find module '../lib/cart.js' imported from test/a.test.js.")],
  [error('No user 17.'), error('No user 204.'), error('The beforeEach hook failed: No user 3.')],
  [error('Connect ECONNREFUSED 127.0.0.1:40112.'), error('Connect ECONNREFUSED 127.0.0.1:51000.')],
  [error("ENOENT: open '/tmp/t-Xk3pQ/a.txt'."), error("ENOENT: open '/tmp/t-bbZwe/a.txt'.")],
  [error('Request failed with status code 404.')],
  [error('Request failed with status code 500.')],
  [
    differs('<hr />', '<hr>'),
    differs('<p><img src="a" /></p>', '<p><img src="a"></p>'),
    differs('a<br />\nb', 'a<br>b'),
  ],
  [differs('<li>\n<p>a</p>', '<li><p>a</p>'), differs('</table>\n<ul>', '</table><ul>')],
  [differs('"total": 5,', '"total": 6,'), differs('"total": 70,', '"total": 12.5,')],
  [differs('"count": 5,', '"count": 6,')],
  [differs('1', '2'), differs('1', '2')],
  [differs('3', '4')],
];

test('failures group by what went wrong, not by where, and the largest group is first', () => {
  const groups = groupByCause(CAUSES.flat(), (annotations) => ({ id: 'a.test.js > t', annotations }));
  expect(groups).toEqual(CAUSES.toSorted((a, b) => b.length - a.length));
});
