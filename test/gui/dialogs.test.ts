import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { eventually, failure, gui, inBrowser, RESULTS } from './support.js';

inBrowser("the page's dialogs", (open) => {
  async function start(tests, list, hash = '') {
    const p = project('vitest4', { [RESULTS]: resultsFile(tests), [EXPECTATIONS]: list });
    const page = await open((await gui(p)).address + hash, { refusals: true });
    await page.list.first().waitFor();
    const save = async () => {
      await page.button('Save').click();
      await page.dialog.waitFor({ state: 'detached' });
    };
    const says = (text) => eventually(() => page.dialog.innerText()).toContain(text);
    return { p, page, save, says, reason: page.getByLabel('Reason', { exact: true }) };
  }

  test('Accept lists the chosen test, and not the suite of its name', async () => {
    const tests = {
      'a.test.js > parent': failure('One.', 'v000001'),
      'a.test.js > parent > child': failure('Two.', 'v000002'),
    };
    const { p, page, save } = await start(tests, '');
    await page.button('Accept').click();
    await save();
    expect(p.read().match(/a.test.js.*/g)).toEqual(['a.test.js > parent']);
  });

  test('Accept leaves alone a test that a colleague lists meanwhile', async () => {
    const same = failure('No.', 'v000001');
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': same, 'a.test.js > b': same }, '');
    await page.button('Accept 2').click();
    await reason.fill('mine');
    const theirs = 'FAIL(until=2999-01-01)  a.test.js > a  # theirs\n';
    p.write({ [EXPECTATIONS]: theirs });
    await says('Someone has just listed a.test.js > a');
    await save();
    expect(p.read()).toMatch(new RegExp(`^${theirs.replace(/[()]/g, '\\$&')}.*> b {2}# mine\n$`));
  });

  test('Edit shows a change to its entry as a conflict, and keeps both what was typed and the rest of theirs', async () => {
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': 'FAIL' }, 'FAIL  a.test.js > a  # old\n');
    await page.keyboard.press('e');
    await reason.fill('mine');
    p.write({ [EXPECTATIONS]: 'FAIL(until=2999-01-01)  a.test.js > a  # theirs\n' });
    await says('Someone has just written this');
    await save();
    expect(p.read()).toBe('FAIL(until=2999-01-01)  a.test.js > a  # mine\n');

    await page.keyboard.press('e');
    await reason.fill('again');
    p.write({ [EXPECTATIONS]: '' });
    await says('Someone has just removed');
    await save();
    expect(p.read()).toContain('a.test.js > a  # again\n');
  });

  test('Add an entry makes one line, when a colleague just has', async () => {
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': 'FAIL' }, '');
    await page.button('Add an entry').click();
    await reason.fill('mine');
    p.write({ [EXPECTATIONS]: 'FAIL(until=2999-01-01)  a.test.js > a\n' });
    await says('Someone has just written this');
    await save();
    expect(p.read()).toBe('FAIL(until=2999-01-01)  a.test.js > a  # mine\n');
  });

  test('Edit names its entry, counts a pattern, knows an expired one, checks conditions and removes', async () => {
    const tests = { 'a.test.js > a': failure('One.', 'v000001'), 'a.test.js > b': failure('Two.', 'v000002') };
    const { p, page, save, says } = await start(tests, 'FAIL(until=2001-01-01)  a.test.js > *\n');
    await page.keyboard.press('e');
    for (const text of ['a.test.js > *', 'a pattern, for 2 tests', 'It expired after 2001-01-01']) await says(text);
    for (const [typed, problem] of [
      ['os=windows', 'win32'],
      ['db=pg os=linux', "A comma is missing before 'os='"],
    ]) {
      await page.getByLabel('Conditions').fill(typed);
      await says(problem);
    }
    await page.button('Remove').click();
    await says('Remove 1 entry');
    await save();
    expect(p.read()).not.toContain('a.test.js');
  });

  test('each action that is offered settles its row', async () => {
    const tests = { 'a.test.js > fixed': 'PASS', 'a.test.js > known': 'FAIL', 'b.test.js > skipped now': 'PASS' };
    const { p, page, save } = await start(tests, 'FAIL  a.test.js > *\nSKIP  b.test.js > skipped now\n');
    expect(await page.button(/^Prune/).count()).toBe(0);
    await page.button('Accept').click();
    await save();
    await eventually(page.titles).toEqual(['skipped now']);
    expect(p.read()).toMatch(/^PASS +a.test.js > fixed$/m);
    expect(await page.button(/^(?:Accept|Prune)/).count()).toBe(0);
  });

  test('Update listed does what accept --known does', async () => {
    const { p, page, save } = await start(
      { 'a.test.js > new': 'FAIL', 'a.test.js > old': 'ERROR' },
      'FAIL  a.test.js > old\n',
    );
    await page.button('Update listed').click();
    await save();
    expect(p.read()).toMatch(/^ERROR +a.test.js > old\n$/);
  });

  test('the focus is in the list on load, and after every dialog, Escape and the last row', async () => {
    const { page, save } = await start({ 'a.test.js > a': 'FAIL', 'a.test.js > b': 'PASS' }, 'FAIL  a.test.js > b\n');
    const inList = () => page.locator('#list:focus').waitFor();
    await inList();
    for (const name of ['Accept', 'Add an entry', 'Accept all', 'Update listed', 'Prune 1', 'Keyboard']) {
      for (const close of [() => page.keyboard.press('Escape'), () => page.button('Close').click()]) {
        await page.button(name).click();
        await page.dialog.waitFor();
        await close();
        await inList();
      }
    }
    for (const key of ['/', 'Enter']) {
      await page.keyboard.press(key);
      await page.locator('#list:not(:focus)').waitFor();
      await page.keyboard.press('Escape');
      await inList();
    }
    await page.button('Accept all').click();
    await save();
    await page.getByText('Nothing unexpected').waitFor();
    await inList();
  });

  test('no letter is lost that is typed before the server has answered', async () => {
    const { p, page, says } = await start({ 'a.test.js > a': 'FAIL' }, '');
    let release;
    const held = new Promise((settle) => (release = settle));
    await page.route('**/api/plan', (route) => held.then(() => route.continue()));
    await page.keyboard.type('a known bug');
    release();
    await says('# known bug');
    await page.keyboard.press('Enter');
    await eventually(() => p.read()).toContain('# known bug\n');
  });

  test('a note on one member of a group is not said of them all', async () => {
    const same = failure('No.', 'v000001');
    const list = 'FAIL(until=2001-01-01)  a.test.js > a\nFAIL(until=2002-02-02)  a.test.js > b\n';
    const { page } = await start({ 'a.test.js > a': same, 'a.test.js > b': same }, list);
    expect(await page.detail.innerText()).not.toContain('2001-01-01');
    await page.locator('#list').press('ArrowRight');
    await page.locator('#list').press('ArrowDown');
    await eventually(() => page.detail.innerText()).toContain('2001-01-01');
  });
});
