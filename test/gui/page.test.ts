import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { commit } from './git.js';
import { dayIn, eventually, failure, gui, inBrowser, RESULTS, seriousFindings } from './support.js';

const times = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, index) => make(index)));

const ROUNDS = failure('Expected 1.01, received 1.', 'v000001', {
  'qmexpect.diff': '- Expected\n+ Received\n\n  {\n-   "total": 1.01,\n+   "total": 1,\n  }',
  'qmtest.traceback': 'at total (src/cart.js:4:9)',
  'qmexpect.location': 'shop/cart.test.js:7:3',
  ticket: 'CART-7',
});
const SHOP = {
  ...times(200, (index) => [`api/db.test.js > query ${index}`, failure('Connection refused.', 'v000002')]),
  'shop/cart.test.js > totals > rounds': ROUNDS,
  'shop/cart.test.js > totals > adds': 'PASS',
  'shop/cart.test.js > coupons > stack': failure('Expected 2, received 1.', 'v000003'),
  'shop/cart.test.js > coupons > expire': 'PASS',
  'shop/tax.test.js > abroad': failure('No rate.', 'v000004'),
  'shop/tax.test.js > at home': failure('No such zone.', 'v000005'),
};
const ENTRIES = [
  'FAIL  shop/cart.test.js > coupons > expire',
  'FAIL  shop/cart.test.js > coupons > gone',
  'FAIL(sig=v000003)  shop/cart.test.js > coupons > stack  # by design',
  `FAIL(until=${dayIn(3)})  shop/tax.test.js > abroad`,
  'FAIL  shop/tax.test.js > at home',
];
const shop = () => project('vitest4', { [RESULTS]: resultsFile(SHOP), [EXPECTATIONS]: `${ENTRIES.join('\n')}\n` });

/** Follows each link, by its name, to the titles that it must list. */
async function expectLinksToList(page, lists) {
  for (const [name, titles] of Object.entries(lists)) {
    await page.getByRole('link', { name, exact: true }).click();
    await eventually(page.titles).toEqual(titles);
    await page.goBack();
  }
}

inBrowser('the triage page', (open) => {
  test('opens on the verdict and the news, where 200 failures with one cause are one row and one click', async () => {
    const p = shop();
    const page = await open((await gui(p)).address);
    await eventually(page.verdict).toBe('Red 201 unexpected failures.');
    expect(await page.titles()).toEqual(['Connection refused.', 'rounds', 'expire', 'gone']);

    await page.button('Accept 200').click();
    await page.button('Save').click();
    await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    expect(p.read().match(/^FAIL\(sig=v000002\) +api\/db.test.js > query \d+$/gm)).toHaveLength(200);

    const detail = await page.detail.innerText();
    for (const text of ['Expected 1.01, received 1.', 'at total (src/cart.js:4:9)', 'CART-7', 'No entry applies']) {
      expect(detail).toContain(text);
    }
    expect(await page.detail.locator('.good mark').allTextContents()).toEqual(['.01']);

    await page.button('Prune 2').click();
    await page.button('Save').click();
    await eventually(page.titles).toEqual(['rounds']);
    expect(p.read()).not.toMatch(/expire|gone/);

    await page.button('Accept all').click();
    await page.getByLabel('os', { exact: true }).check();
    await page.button('Save').click();
    await eventually(page.verdict).toBe('Green No unexpected failures.');
    expect(p.read()).toContain('FAIL(os=linux, sig=v000001)  shop/cart.test.js > totals > rounds\n');
  });

  test('the search, the filters and the selection survive a reload and follow the back button', async () => {
    const page = await open((await gui(shop())).address);
    await page.button(/^Known/).click();
    await page.getByRole('treeitem', { name: /tax\.test\.js 2/ }).click();
    await page.getByRole('searchbox').fill('NO -"such zone"');
    await eventually(page.titles).toEqual(['abroad']);
    await page.list.click();

    await page.reload();
    await eventually(page.titles).toEqual(['abroad']);
    expect(await page.getByRole('searchbox').inputValue()).toBe('NO -"such zone"');
    expect(await page.detail.innerText()).toContain(`test-expectations.txt:4 · expires after ${dayIn(3)}`);
    await page.goBack();
    await eventually(page.titles).toEqual(['stack', 'abroad', 'at home']);
  });

  test('a result can be found, chosen and accepted with the keyboard alone', async () => {
    const p = shop();
    const page = await open((await gui(p)).address);
    await page.list.first().waitFor();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key, { delay: 20 });
    };
    await press('/');
    await page.keyboard.type('"query 19"');
    // All is typed before the server answers.
    const answer = await page.hold('plan');
    await press('Enter', 'ArrowRight', 'ArrowDown', 'Space', 'j', 'j', 'x', 'a');
    await page.keyboard.type('no database in CI');
    await press('Enter');
    answer();

    await eventually(page.verdict).toBe('Red 199 unexpected failures.');
    expect(p.read().match(/query.*/g)).toEqual(['query 19  # no database in CI', 'query 191  # no database in CI']);
    await page.locator('#list:focus').waitFor();
  });

  test('entries are edited, added and removed in forms that say what is wrong with a value', async () => {
    const p = shop();
    const page = await open(`${(await gui(p)).address}#show=all&q=stack`, { refusals: true });
    const save = async () => {
      await page.button('Save').click();
      await page.dialog.waitFor({ state: 'detached' });
    };
    await page.button('Edit').click();
    expect(await page.getByLabel('Reason', { exact: true }).inputValue()).toBe('by design');
    await page.getByLabel('Conditions').fill('linux');
    await eventually(() => page.getByRole('alert').innerText()).toMatch(
      /^Conditions: Found 'linux' where an attribute/,
    );
    await page.getByLabel('Conditions').fill('os=linux|darwin');
    await page.getByLabel('PASS', { exact: true }).check();
    await page.getByLabel('Expires after').fill('2999-01-31');
    await page.getByLabel('Reason', { exact: true }).fill('races');
    await save();
    const stack =
      'FAIL|PASS(os=linux|darwin, sig=v000003, until=2999-01-31)  shop/cart.test.js > coupons > stack  # races';
    expect(p.read()).toBe(`${ENTRIES.with(2, stack).join('\n')}\n`);

    await page.getByRole('searchbox').fill('tax');
    await page.getByLabel('Choose all that are listed').check();
    await page.button('Edit 2').click();
    await page.getByLabel('Reason', { exact: true }).fill('no tax tables');
    await save();
    expect(p.read()).toContain(`${ENTRIES[3]}  # no tax tables\n`);
    expect(p.read()).toContain('at home  # no tax tables\n');

    await page.getByRole('searchbox').fill('rounds');
    await page.button('Add an entry').click();
    await page.getByLabel('FAIL', { exact: true }).uncheck();
    await page.getByLabel('SKIP', { exact: true }).check();
    await save();
    expect(p.read()).toMatch(/^SKIP +shop\/cart.test.js > totals > rounds$/m);

    await page.button('Edit').click();
    await page.getByLabel('SKIP', { exact: true }).uncheck();
    await save();
    expect(p.read()).not.toContain('rounds');
  });

  test('follows the disk, keeps what was typed, and is never green when it cannot know', async () => {
    const p = project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }), 'a.test.js': '' });
    const { address, server } = await gui(p);
    const page = await open(address, { refusals: true });
    await page.button('Accept').click();
    await page.getByLabel('Reason', { exact: true }).fill('mine');
    p.write({ [EXPECTATIONS]: '# theirs\n' });
    await eventually(() => page.dialog.innerText()).toMatch(/# mine[^]*have changed on disk/);
    await page.button('Save').click();
    await eventually(page.verdict).toMatch(/^Green/);
    const saved = p.read();
    expect(saved).toMatch(/# theirs\n[^]*a.test.js > a {2}# mine\n/);

    p.write({ [EXPECTATIONS]: 'FAILS  a.test.js > a\n' });
    await eventually(page.verdict).toMatch(/^test-expectations.txt:1: Found 'FAILS'/);
    p.write({ [EXPECTATIONS]: saved, [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }, { end: false }) });
    await eventually(page.verdict).toMatch(/^Red .*was cut short/);
    p.write({ [RESULTS]: resultsFile({ 'a.test.js > a': 'PASS' }) });
    await eventually(page.verdict).toMatch(/^Green/);
    expect(await page.list.innerText()).toContain('It was expected to fail, and passed.');

    server.child.kill();
    await eventually(page.verdict).toMatch(/^The server is gone/);
    await server;
    await gui(p, ['--port', new URL(address).port]);
    await eventually(page.verdict).toMatch(/^The server has been started again/);
  });

  test('known failures are counted as debt, and each figure leads to its list', async () => {
    const p = shop();
    commit(p, 200, [...ENTRIES.slice(0, 3), 'FAIL  old.test.js > a', 'FAIL  old.test.js > b', 'FAIL  old.test.js > c']);
    commit(p, 20, ENTRIES.slice(0, 4));
    p.write({ [EXPECTATIONS]: `${ENTRIES.join('\n')}\n` });
    const page = await open((await gui(p)).address);
    await page.getByRole('link', { name: 'Known failures 5' }).click();
    await page.getByRole('img', { name: `From 6 entries on ${dayIn(-200)} to 5 now` }).waitFor();
    const lists = {
      '4 without a reason': ['expire', 'gone', 'abroad', 'at home'],
      '1 expire within 30 days': ['abroad'],
      '3 older than 90 days': ['expire', 'gone', 'stack'],
      'Up to a month 1': ['abroad'],
      'Up to a week 1': ['at home'],
      'tax.test.js 2': ['abroad', 'at home'],
      'by design 1': ['stack'],
      'abroad shop/tax.test.js 4 days left': ['abroad'],
    };
    await expectLinksToList(page, lists);
  });

  test('known failures are the entries of every list, marked by kind, before any run too', async () => {
    const soon = `until=${dayIn(2)}`;
    const lines = [
      `SKIP(${soon})  a.test.js > hangs`,
      `FAIL|PASS(${soon})  a.test.js > races`,
      `FAIL(os=aix, ${soon})  a.test.js > old`,
    ];
    const p = project('vitest4', {
      [EXPECTATIONS]: `${lines.join('\n')}\n`,
      [`pkg/${EXPECTATIONS}`]: 'FAIL  b.test.js > far\n',
    });
    const page = await open(`${(await gui(p)).address}#view=debt`);
    await page.getByRole('link', { name: '3 expire within 30 days' }).waitFor();
    await page.getByText('Commit the list').waitFor();
    p.write({ [RESULTS]: resultsFile({ 'a.test.js > races': 'PASS' }, { end: { filtered: true } }) });
    for (const name of ['4 entries', 'not run 1', 'flaky 1', 'for another system 1'])
      await page.getByRole('link', { name, exact: true }).waitFor();
    commit(p, 0, lines);
    await page.getByRole('img', { name: /to 4 now/ }).waitFor();
  });

  test('a search finds a later line of a message and a title as it is written, and a link follows its test', async () => {
    const tests = {
      'a.test.js > price \\* qty': failure('No.', 'v000001', { 'qmtest.exception': 'No.\nThe ledger is closed.' }),
      'a.test.js > one': failure('Same.', 'v000002'),
      'a.test.js > two': failure('Same.', 'v000002'),
    };
    const p = project('vitest4', { [RESULTS]: resultsFile(tests) });
    const { address } = await gui(p);
    const page = await open(address);
    for (const words of ['ledger', '"price * qty"']) {
      await page.getByRole('searchbox').fill(words);
      await eventually(page.titles).toEqual(['price * qty']);
    }
    await page.getByRole('searchbox').fill('');
    await page.locator('#list').press('ArrowRight');
    await page.reload();
    await eventually(page.titles).toEqual(['Same.', 'one', 'two', 'price * qty']);
    expect(page.url()).toContain('show=unexpected');

    p.write({ [EXPECTATIONS]: 'FAIL  a.test.js > two\n' });
    await eventually(page.verdict).toBe('Red 2 unexpected failures.');
    const linked = await open(`${address}#show=unexpected&test=a.test.js+>+two`);
    await eventually(linked.titles).toEqual(['two']);
    const lost = await open(`${address}#test=a.test.js+>+three`);
    await lost.getByText('These results do not have a.test.js > three.').waitFor();
  });

  test('a search finds a value in a diff and an id as it is shown, and Escape ends it', async () => {
    const page = await open((await gui(shop())).address);
    for (const words of ['"total": 1.01', '"cart.test.js › totals › rounds"']) {
      await page.getByRole('searchbox').fill(words);
      await eventually(page.titles).toEqual(['rounds']);
    }
    await page.keyboard.press('Escape');
    await eventually(page.titles).toHaveLength(4);
    expect(await page.getByRole('searchbox').inputValue()).toBe('');
  });

  test('owners are a figure and a filter, and what expires is counted apart from what has expired', async () => {
    const lines = [
      `FAIL(until=${dayIn(-1)})  a.test.js > past  # ask @ann`,
      `FAIL(until=${dayIn(30)})  a.test.js > due`,
      `FAIL(until=${dayIn(31)})  a.test.js > later`,
    ];
    const p = project('vitest4', { [EXPECTATIONS]: `${lines.join('\n')}\n`, CODEOWNERS: '* @core\n' });
    const page = await open(`${(await gui(p)).address}#view=debt`);
    const lists = {
      '@core 2': ['due', 'later'],
      '@ann 1': ['past'],
      '1 expire within 30 days': ['due'],
      '1 expired': ['past'],
    };
    await expectLinksToList(page, lists);
  });

  test('ten tabs all follow the disk, and each can save', async () => {
    const p = project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }) });
    const { address } = await gui(p);
    const tabs = [await open(address)];
    while (tabs.length < 10) {
      tabs.push(await tabs[0].context().newPage());
      await tabs.at(-1).goto(address);
    }
    await tabs.at(-1).getByRole('button', { name: 'Accept all' }).click();
    await tabs.at(-1).getByRole('button', { name: 'Save' }).click();
    for (const tab of tabs) await tab.getByRole('heading', { name: /^Green/ }).waitFor();
  });

  test.each([
    ['light', 1366],
    ['dark', 390],
  ])(
    'axe-core finds nothing serious in %s at %i pixels, and nothing is wider than the screen',
    async (colorScheme, width) => {
      const p = shop();
      commit(p, 9, ENTRIES.with(2, ENTRIES[2].replace('v000003', 'v999999')));
      const page = await open(`${(await gui(p)).address}#show=all`, { colorScheme, viewport: { width, height: 800 } });
      const check = async () => {
        expect(await seriousFindings(page)).toEqual([]);
        expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
      };
      await page.list.first().waitFor();
      await check();
      await page.list.nth(1).click();
      await page.button('Switch between light and dark').click();
      await check();
      await page.button('Add an entry').click();
      await page.dialog.locator('.diff').waitFor();
      await check();
      await page.button('Switch between light and dark').dispatchEvent('click');
      await page.button('Cancel').click();
      await check();
      await page.getByRole('link', { name: /^Known failures/ }).click();
      await page.getByText('Burn-down').waitFor();
      await check();
    },
  );

  test('of 100,000 results only those in view are in the document, and the last can be reached', async () => {
    const tests = times(100_000, (index) => [
      `pkg${index % 20}/f${index % 2000}.test.js > case ${index}`,
      index % 250 ? 'PASS' : failure(`Cause ${index}.`, `v${String(index).padStart(6, '0')}`),
    ]);
    const page = await open(`${(await gui(project('vitest4', { [RESULTS]: resultsFile(tests) }))).address}#show=all`);
    await page.getByText('100,000 results').waitFor();
    await page.locator('#list').press('End');
    await eventually(() => page.detail.getByRole('heading', { level: 2 }).innerText()).toBe('case 99999');
    expect((await page.titles()).at(-1)).toBe('case 99999');
    expect(await page.locator('*').count()).toBeLessThan(1000);
    await page.getByRole('searchbox').fill('case 54321');
    await eventually(page.titles).toEqual(['case 54321']);
  });
});
