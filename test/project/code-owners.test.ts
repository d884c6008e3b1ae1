import { expect, test } from 'vitest';
import { ownerInReason } from '../../src/expectations/owners.js';
import { codeOwnersAt } from '../../src/project/code-owners.js';
import { folderWith } from '../update/stored.js';

const ownersUnder = (files) => {
  const owners = codeOwnersAt(folderWith('', files).root);
  return (path) => owners(path).join(' ');
};

const GITHUB = `\ufeff* @all @too\r\n*.ts\t@types # not @this\r\n/build/out/ @build\r\ne2e/* e2e@example.com\r\napps/ @apps\r\n**/logs @logs\r\n/apps/free\r\napp/[id]/ @routes\r\n`;

test.each([
  ['a.js', '@all @too'],
  ['deep/a.ts', '@types'],
  ['build/out/x/a.js', '@build'],
  ['x/build/out/a.js', '@all @too'],
  ['e2e/a.js', 'e2e@example.com'],
  ['e2e/x/a.js', '@all @too'],
  ['x/e2e/a.js', '@all @too'],
  ['x/apps/a.js', '@apps'],
  ['x/logs/y/a.js', '@logs'],
  ['apps/free/a.js', ''],
  ['APPS/a.js', '@all @too'],
  ['app/[id]/a.js', '@routes'],
])("by GitHub's rules %s belongs to %j", (path, owners) => {
  expect(ownersUnder({ '.github/CODEOWNERS': GITHUB, CODEOWNERS: '* @never' })(path)).toBe(owners);
});

const GITLAB = `* @all\n!vendor/\nvendor/a.js @late\n\n^[Cart][2] @cart\nshop/cart/\nwith\\ space/ @spaced\n[CART]\n/top.js @top`;

test.each([
  ['a.js', '@all'],
  ['x/shop/cart/a.js', '@all @cart'],
  ['with space/a.js', '@all @spaced'],
  ['vendor/a.js', ''],
  ['top.js', '@all @top'],
])("by GitLab's rules %s belongs to %j", (path, owners) => {
  expect(ownersUnder({ '.gitlab/CODEOWNERS': GITLAB })(path)).toBe(owners);
});

test.each([
  ['ask @org/cart, or @kim.', '@org/cart'],
  ['(@kim.)', '@kim'],
  ['needs vitest@4, says kim@example.com', undefined],
])('the owner in %j is %s', (reason, owner) => expect(ownerInReason(reason)).toBe(owner));
