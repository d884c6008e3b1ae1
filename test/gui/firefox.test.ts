import puppeteer from 'puppeteer-core';
import { expect, onTestFinished, test } from 'vitest';
import { lacking } from '../support/lacking.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { eventually, gui, onPath, RESULTS } from './support.js';

const TITLE = 'in Firefox, a failure is accepted with the keyboard and the list is counted';
const executablePath = onPath(['firefox-esr', 'firefox']);
const OFF_THE_NETWORK = {
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
};

async function pass() {
  const p = project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }), [EXPECTATIONS]: '' });
  const { address } = await gui(p);
  // Playwright needs its own build of Firefox. Puppeteer drives the one that users have.
  const browser = await puppeteer.launch({ browser: 'firefox', executablePath, extraPrefsFirefox: OFF_THE_NETWORK });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(address);
  const focused = () => page.evaluate('document.activeElement.id');
  const textOf = (selector) => () => page.evaluate(`document.querySelector('${selector}')?.innerText`);
  await eventually(focused).toBe('list');
  await page.keyboard.type('aknown bug');
  await eventually(textOf('dialog .diff')).toContain('# known bug');
  await page.keyboard.press('Enter');
  await eventually(textOf('h1')).toMatch(/^Green/);
  expect(p.read()).toContain('a.test.js > a  # known bug');
  await eventually(focused).toBe('list');
  await page.locator('a::-p-text(Known failures)').click();
  await eventually(textOf('main')).toMatch(/1\s+entry/);
}

if (executablePath) test(TITLE, { tags: ['more'] }, pass);
else lacking(TITLE, 'There is no Firefox on PATH');
