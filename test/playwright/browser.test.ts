import { test } from 'vitest';
import { chromiumPath, OFF_THE_NETWORK } from '../gui/support.js';
import { PLAYWRIGHTS, project } from '../support/project.js';

const SHOP = `<h1>Shop</h1><ul><li>Tea</li></ul><output>4.00</output><button disabled>Pay</button>`;
const MENDED = `<h1>Tea shop</h1><ul><li>Tea</li><li>Cake</li></ul><output>4.50</output><button>Pay</button><a href="#">Help</a>`;

/** A check that runs out before the browser has answered once fails in another way, so this must do for a busy machine. */
const WAIT_MS = 4000;
const SPEC = `beforeEach(({ page }) => page.goto(require('node:url').pathToFileURL('shop.html').href));
test('opens', ({ page }) => expect(page.getByText('Tea', { exact: true })).toBeVisible());
test('has a name', ({ page }) => expect(page.locator('h1')).toHaveText('Tea shop'));
test('has two things', ({ page }) => expect(page.locator('li')).toHaveCount(2));
test('offers help', ({ page }) => expect(page.getByRole('link')).toBeVisible());
test('adds tax', ({ page }) => expect.poll(() => page.locator('output').textContent()).toBe('4.50'));
test('pays', ({ page }) => page.getByRole('button').click({ timeout: ${WAIT_MS} }));
test('follows the link', async ({ page }) => {
  const waiting = page.waitForURL(/#$/);
  await page.getByRole('link').click({ timeout: ${WAIT_MS} });
  await waiting;
});
test('finds help in time', async ({ page }, info) => {
  if ((await page.getByRole('link').count()) === 0) info.setTimeout(1);
  await page.getByRole('link').hover();
});`;

test(
  'playwright62 and playwright66 take a suite in Chromium through run, accept, fix and prune, with the same signatures',
  { tags: ['playwright62', 'playwright66'], timeout: 300_000 },
  async (context) => {
    const { expect } = context;
    const launchOptions = { executablePath: chromiumPath(context), args: OFF_THE_NETWORK };
    const config = {
      expect: { timeout: WAIT_MS },
      use: { launchOptions, screenshot: 'only-on-failure', trace: 'retain-on-failure' },
    };
    const [older, suite] = PLAYWRIGHTS.map((runner) =>
      project(runner, { 'shop.html': SHOP, 'shop.test.js': SPEC }, { config }),
    );
    expect((await older.run()).code).toBe(1);
    expect((await older.cli(['accept'])).code).toBe(0);

    const listed = await suite.write({ 'test-expectations.txt': older.read() }).cli(['run', '--fail-on=all']);
    expect(listed.code, listed.output).toBe(0);
    const notes = (title) => suite.results()[`shop.test.js > ${title}`].annotations;
    expect(notes('has a name')['qmtest.cause']).toBe(`locator('h1'): Expected "Tea shop", received "Shop".`);
    expect(notes('offers help')['qmtest.cause']).toBe(`getByRole('link'): element(s) not found.`);
    expect(notes('pays')['qmtest.cause']).toContain(
      `locator.click: Timeout ${WAIT_MS}ms exceeded, waiting for getByRole('button')`,
    );
    expect(notes('pays')['qmexpect.attachments']).toMatch(/\.png\n[^]*trace\.zip$/);

    const changed = await suite
      .write({ 'shop.html': SHOP.replace('Shop', 'Store') })
      .cli(['run', '--fail-on=changed', 'shop.test.js > has a name']);
    expect(changed.code, changed.output).toBe(1);

    expect((await suite.write({ 'shop.html': MENDED }).run()).code).toBe(0);
    await suite.cli(['prune']);
    expect(suite.read()).not.toContain('shop.test.js');
  },
);
