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

  test('Accept shows the line that a colleague writes meanwhile, and loses the words of neither', async () => {
    const same = failure('No.', 'v000001');
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': same, 'a.test.js > b': same }, '');
    await page.button('Accept 2').click();
    await reason.fill('mine');
    await says('# mine');
    p.write({ [EXPECTATIONS]: 'FAIL(until=2999-01-01)  a.test.js > a  # theirs\n' });
    await says('Someone has just written this line');
    await save();
    expect(p.read()).toMatch(
      /^FAIL\(sig=v000001, until=2999-01-01\) +a.test.js > a {2}# mine; theirs\n.*> b {2}# mine\n$/m,
    );
  });

  test.each([
    [
      'an entry for another system',
      'ERROR  a.test.js > a  # old\nSKIP(os=aix)  a.test.js > a\n',
      /^FAIL +a.test.js > a {2}# old\nSKIP\(os=aix\)/,
    ],
    ['a new reason', 'ERROR  a.test.js > a  # new\n', /^FAIL +a.test.js > a {2}# new\n$/],
  ])('Accept keeps %s that is written meanwhile, and makes its own change too', async (_, theirs, both) => {
    const { p, page, save, says } = await start({ 'a.test.js > a': 'FAIL' }, 'ERROR  a.test.js > a  # old\n');
    await page.button('Accept').click();
    await says('FAIL');
    p.write({ [EXPECTATIONS]: theirs });
    await says('have changed on disk');
    await save();
    expect(p.read()).toMatch(both);
  });

  test.each(['Edit', 'Remove'])(
    '%s leaves the entry for another system alone when its own is removed meanwhile',
    async (action) => {
      const windows = 'FAIL(os=win32)  a.test.js > a  # there\n';
      const { p, page, says, reason } = await start(
        { 'a.test.js > a': 'FAIL' },
        `FAIL(os=linux)  a.test.js > a\n${windows}`,
      );
      await page.keyboard.press('e');
      await (action === 'Edit' ? reason.fill('mine') : page.button('Remove').click());
      await page.dialog.locator('.diff').waitFor();
      p.write({ [EXPECTATIONS]: windows });
      await says('already removed');
      await page.button('Save').click();
      await says('This changes nothing.');
      expect(p.read()).toBe(windows);
    },
  );

  test('Add keeps a SKIP entry that is written meanwhile beside its own', async () => {
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': 'ERROR' }, '');
    await page.button('Add an entry').click();
    await page.getByLabel('Conditions').fill('os=linux');
    await reason.fill('mine');
    await says('# mine');
    p.write({ [EXPECTATIONS]: 'SKIP  a.test.js > a\n' });
    await says('have changed on disk');
    await save();
    expect(
      p
        .read()
        .match(/^[A-Z].*/gm)
        .sort(),
    ).toEqual([expect.stringMatching(/^ERROR\(os=linux\) +a.test.js > a {2}# mine$/), 'SKIP  a.test.js > a']);
  });

  test('a Save that a typo in the list has held up waits for the person, with the focus where it was', async () => {
    const { p, page, save, says } = await start({ 'a.test.js > a': 'FAIL' }, '');
    p.write({ [EXPECTATIONS]: 'FAILS  b.test.js > b\n' });
    await eventually(page.verdict).toContain('FAILS');
    await page.keyboard.press('a');
    await says("Found 'FAILS'");
    expect(await page.button('Save').isDisabled()).toBe(true);
    await page.button('Save').click({ force: true });
    const mended = 'FAIL  b.test.js > b\n';
    p.write({ [EXPECTATIONS]: mended });
    await page.dialog.locator('.diff').waitFor();
    await page.locator('[type=submit]:focus').waitFor();
    expect(p.read()).toBe(mended);
    await save();
    expect(p.read()).toContain('a.test.js > a');
  });

  test('Save is off while a diff that must be seen is on its way, at first and after a change on disk', async () => {
    const listed = 'FAIL  a.test.js > a\n';
    const { p, page, save, says } = await start({ 'a.test.js > a': 'PASS' }, listed);
    const expectOffUntilSeen = async (release) => {
      expect(await page.button('Save').isDisabled()).toBe(true);
      await page.button('Save').click({ force: true });
      release();
      await eventually(() => page.button('Save').isEnabled()).toBe(true);
      expect(p.read()).toContain(listed);
    };
    const first = await page.hold('plan');
    await page.button('Prune 1').click();
    await expectOffUntilSeen(first);

    const second = await page.hold('plan');
    p.write({ [EXPECTATIONS]: `${listed}SKIP(os=aix)  b.test.js > b\n` });
    await says('have changed on disk');
    await expectOffUntilSeen(second);

    await save();
    expect(p.read()).toBe('SKIP(os=aix)  b.test.js > b\n');
  });

  test('a dialog stays until the page shows what it has saved', async () => {
    const { page } = await start({ 'a.test.js > a': 'FAIL' }, '');
    const release = await page.hold('snapshot');
    await page.button('Accept').click();
    await Promise.all([
      page.waitForResponse('**/api/save').then((answer) => answer.finished()),
      page.button('Save').click(),
    ]);
    expect(await page.button('Save').isDisabled()).toBe(true);
    release();
    await page.dialog.waitFor({ state: 'detached' });
    expect(await page.verdict()).toContain('Green');
  });

  test('ticks end with the save', async () => {
    const names = ['a', 'b', 'c', 'd'].map((name) => `a.test.js > ${name}`);
    const tests = Object.fromEntries(names.map((id) => [id, 'FAIL']));
    const { p, page, save, reason } = await start(tests, names.map((id) => `FAIL  ${id}\n`).join(''));
    for (const [keys, words] of [
      ['xjxe', 'first'],
      ['jxjxe', 'second'],
    ]) {
      await page.keyboard.type(keys, { delay: 60 });
      await reason.fill(words);
      await save();
      await eventually(() => page.locator('#list').innerText()).toContain(words);
    }
    expect(p.read().match(/# \w+/g)).toEqual(['# first', '# first', '# second', '# second']);
  });

  test('Edit starts with the caret after the reason, and its diff shows in a low window and on a phone', async () => {
    const { page, says } = await start({ 'a.test.js > a': 'FAIL' }, 'FAIL  a.test.js > a  # old\n');
    await page.keyboard.type('e words');
    await says('# old words');
    for (const [width, height] of [
      [1366, 500],
      [390, 700],
    ]) {
      await page.setViewportSize({ width, height });
      const [diff, foot] = await Promise.all(
        ['.diff', '.dialog-foot'].map((name) => page.dialog.locator(name).boundingBox()),
      );
      expect(diff.y + 40).toBeLessThan(foot.y);
      expect(foot.y + foot.height).toBeLessThanOrEqual(height);
    }
  });

  test('Edit shows a change to its entry as a conflict, and keeps both what was typed and the rest of theirs', async () => {
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': 'FAIL' }, 'FAIL  a.test.js > a  # old\n');
    await page.keyboard.press('e');
    await reason.fill('mine');
    await says('# mine');
    p.write({ [EXPECTATIONS]: 'FAIL(until=2999-01-01)  a.test.js > a  # theirs\n' });
    await says('Someone has just written this');
    await save();
    expect(p.read()).toMatch(/^FAIL\(until=2999-01-01\) +a.test.js > a {2}# mine; theirs\n$/);
  });

  test('Add an entry makes one line, when a colleague just has', async () => {
    const { p, page, save, says, reason } = await start({ 'a.test.js > a': 'FAIL' }, '');
    await page.button('Add an entry').click();
    await reason.fill('mine');
    await says('# mine');
    p.write({ [EXPECTATIONS]: 'FAIL(until=2999-01-01)  a.test.js > a\n' });
    await says('have changed on disk');
    await save();
    expect(p.read().match(/^FAIL.*/gm)).toEqual(['FAIL(until=2999-01-01)  a.test.js > a  # mine']);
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

  test('Update listed does what accept --known does, and says so if the reason goes nowhere', async () => {
    const { p, page, save, says, reason } = await start(
      { 'a.test.js > new': 'FAIL', 'a.test.js > old': 'ERROR' },
      'FAIL  a.test.js > old  # own\n',
    );
    await page.button('Update listed').click();
    await reason.fill('mine');
    await says('The reason is not written');
    await save();
    expect(p.read()).toMatch(/^ERROR +a.test.js > old {2}# own\n$/);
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
    const release = await page.hold('plan');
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
