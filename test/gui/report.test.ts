import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { KEYS } from '../../src/report/html/model.js';
import { Result } from '../../src/result/result.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { eventually, failure, gui, inBrowser, RESULTS, seriousFindings } from './support.js';

const STREAM = 'html(file="report.html")';
const MARKUP = `</script><img src=x onerror="document.title='owned'"><!--`;
const PIXEL = Buffer.from('R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw==', 'base64');
const reportOf = (p) => pathToFileURL(p.path('report.html')).href;

test('the page knows the annotations by the names that results give them', () => {
  for (const [name, key] of Object.entries(KEYS)) expect(key).toBe(Result[name.toUpperCase()]);
});

inBrowser('the one-file report', (open) => {
  testOn(BOTH_RUNNERS)('%s: a run writes a read-only page that loads nothing else', async (runner) => {
    const files = {
      'a.test.js': `test('known', () => expect(1).toBe(2)); test('new', () => expect([1, 2]).toEqual([1, 3]));`,
      [EXPECTATIONS]: 'FAIL  a.test.js > known  # not yet\n',
    };
    const p = project(runner, files, { gate: { streams: [STREAM] } });
    expect((await p.run()).code).toBe(1);

    const page = await open('about:blank', { offline: true });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(reportOf(p));
    await eventually(page.verdict).toBe('Red 1 unexpected failure.');
    expect(await page.titles()).toEqual(['new']);
    expect(await page.detail.locator('mark').allTextContents()).toEqual(['3', '2']);
    await page.button('Known 1').click();
    await eventually(() => page.detail.innerText()).toContain('FAIL  a.test.js > known  # not yet');
    expect(await page.button(/Accept|Edit|Prune|Run/).count()).toBe(0);
    expect(await seriousFindings(page)).toEqual([]);
    expect(requests).toEqual([reportOf(p)]);
  });

  test.each(['report', 'server'])(
    'from the %s, markup shows as text, and an attached image as an image',
    async (from) => {
      const everywhere = Object.fromEntries(
        ['qmexpect.diff', 'qmtest.traceback', 'qmtest.exception', 'qmexpect.location', MARKUP].map((name) => [
          name,
          MARKUP,
        ]),
      );
      const attached = { 'qmexpect.attachments': ['shot.gif', 'outside.gif', MARKUP].join('\n') };
      const tests = { [`a.test.js > ${MARKUP}`]: failure(MARKUP, 'v000001', { ...everywhere, ...attached }) };
      const p = project('vitest4', {
        [RESULTS]: resultsFile(tests, { facts: { db: MARKUP }, end: { problems: [MARKUP] } }),
        [EXPECTATIONS]: `ERROR  a.test.js > *  # ${MARKUP}\n`,
        'shot.gif': PIXEL,
        'package.json': JSON.stringify({ qmexpect: { messages: 'words.txt' } }),
        'words.txt': `@ pageRed\nRot ${MARKUP}\n\n@ pageTests\n%(count)d %(count){Ergebnis|Ergebnisse}\n`,
      });
      symlinkSync(project('vitest4', { 'secret.gif': PIXEL }).path('secret.gif'), p.path('outside.gif'));
      if (from === 'report') expect((await p.cli(['summarize', '--result-stream', STREAM])).code).toBe(1);
      const page = await open(from === 'report' ? reportOf(p) : (await gui(p)).address, { refusals: true });

      await eventually(page.verdict).toBe(`Rot ${MARKUP} 1 listed test now fails another way.\n${MARKUP}`);
      await page.getByText('1 Ergebnis', { exact: true }).waitFor();
      expect(await page.titles()).toEqual([MARKUP]);
      expect((await page.detail.innerText()).split(MARKUP)).toHaveLength(11);
      expect(await page.locator('img[src=x]').count()).toBe(0);
      await page.detail.locator('figure').last().scrollIntoViewIfNeeded();
      const loaded = () =>
        page
          .locator('img')
          .evaluateAll(
            (all) => all.every((image) => image.complete) && all.filter((image) => image.naturalWidth).length,
          );
      await eventually(loaded).toBe(1);
    },
  );

  test('a run that was cut short is red, although none of its results is', async () => {
    const p = project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'PASS' }, { end: false }) });
    await p.cli(['summarize', '--result-stream', STREAM]);
    const page = await open(reportOf(p));
    await eventually(page.verdict).toMatch(/^Red .* was cut short/);
  });
});
