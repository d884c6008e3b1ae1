import { firefox } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { lacking } from '../support/lacking.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { eventually, gui, onPath, RESULTS } from './support.js';

const TITLE = '[more] in Firefox, a failure is accepted with the keyboard and the list is counted';
const executablePath = onPath(['firefox-esr', 'firefox']);
const OFF_THE_NETWORK = {
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
};

async function pass() {
  const p = project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }), [EXPECTATIONS]: '' });
  const { address } = await gui(p);
  // This channel drives a Firefox that Playwright has not patched.
  const browser = await firefox.launch({ channel: 'moz-firefox', executablePath, firefoxUserPrefs: OFF_THE_NETWORK });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(address);
  const focused = () => page.evaluate('document.activeElement.id');
  await eventually(focused).toBe('list');
  await page.keyboard.type('a known bug');
  await page.locator('dialog .diff', { hasText: '# known bug' }).waitFor();
  await page.keyboard.press('Enter');
  await eventually(() => page.locator('h1').innerText()).toMatch(/^Green/);
  expect(p.read()).toContain('a.test.js > a  # known bug');
  await eventually(focused).toBe('list');
  await page.getByRole('link', { name: 'Known failures 1' }).click();
  await page.getByRole('link', { name: '1 entry' }).waitFor();
}

if (executablePath) test(TITLE, pass);
else lacking(TITLE, 'There is no Firefox on PATH');
