import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { lacking } from '../support/lacking.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
export const OFF_THE_NETWORK = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const NO_BROWSER = 'There is no Chromium on PATH, and CHROMIUM_PATH names none';
const PATIENCE = { timeout: 60_000 };

export const onPath = (names) =>
  process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

const executablePath = process.env.CHROMIUM_PATH ? [process.env.CHROMIUM_PATH].find(existsSync) : onPath(NAMES);

/** For a test that starts the browser by other means. Without one it is skipped, and fails in CI. */
export function chromiumPath({ skip }) {
  if (process.env.CI) expect(executablePath, NO_BROWSER).toBeDefined();
  return executablePath ?? skip(NO_BROWSER);
}

/** Starts `qmexpect gui` in a project, and ends it with the test. */
export async function gui(project, args = [], how = {}) {
  const server = project.cli(['gui', '--no-browser', ...args], how);
  onTestFinished(async () => {
    server.child.kill();
    await server;
  });
  const [address] = /http:\S+/.exec(await server.printed('Ctrl+C'));
  const post = (route, body) =>
    fetch(`${address}api/${route}`, {
      method: 'POST',
      headers: { Origin: new URL(address).origin },
      body: JSON.stringify(body),
    });
  const snapshot = async () => (await fetch(`${address}api/snapshot`)).json();
  /** The snapshot once the server has looked at the disk, which any request for a plan makes it do. */
  const current = () => post('plan', { version: 0, intent: { action: 'prune' } }).then(snapshot);
  const verdict = async () => {
    const { data } = await current();
    if (!data) return 'None';
    return data.reasons.length > 0
      ? `Red ${data.reasons.map(({ message }) => message).join(' ')}`
      : data.shortfall
        ? 'Not proven'
        : 'Green';
  };
  /** The first event of the server, which has what it is doing. */
  const pulse = async () => {
    const reader = (await fetch(`${address}api/events`)).body.getReader();
    const { value } = await reader.read();
    await reader.cancel();
    return JSON.parse(/data: (.*)/.exec(new TextDecoder().decode(value))[1]);
  };
  const ended = () => eventually(async () => (await pulse()).progress).toBeUndefined();
  const run = async (ids) => {
    expect((await post('run', { ids })).status).toBe(200);
    await ended();
  };
  /** Plans a change and saves it. Returns false if the server refuses to plan it. */
  const save = async (intent, form) => {
    const plan = await post('plan', { version: (await current()).version, intent, form });
    return plan.ok && (await post('save', await plan.json())).ok;
  };
  return { address, server, post, snapshot, current, verdict, ended, run, save };
}

/** Like `expect`, for something that a page or a server gets to in its own time. */
export const eventually = (read) => expect.poll(read, PATIENCE);

/** A suite whose tests get `open(address)`. Anything that a page logs as an error or throws fails its test. */
export function inBrowser(title, define) {
  if (!executablePath) return lacking(title, NO_BROWSER);
  let browser;
  async function open(address, { refusals = false, ...options } = {}) {
    const context = await browser.newContext({ viewport: { width: 1366, height: 800 }, locale: 'en-US', ...options });
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(PATIENCE.timeout);
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      const allowed = refusals && message.text().startsWith('Failed to load resource');
      if (message.type() === 'error' && !allowed) errors.push(message.text());
    });
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(address);
    const list = page.getByRole('tree', { name: 'Results' }).getByRole('treeitem');
    return Object.assign(page, {
      list,
      detail: page.getByRole('region', { name: 'Detail' }),
      dialog: page.getByRole('dialog'),
      button: (label) => page.getByRole('button', { name: label, exact: typeof label === 'string' }),
      verdict: () => page.getByRole('region', { name: 'Verdict' }).getByRole('status').innerText(),
      titles: () => list.locator('.title').allTextContents(),
      /** Holds up the page's requests for a route, until the function that this returns is called. */
      async hold(name) {
        let release;
        const held = new Promise((settle) => (release = settle));
        await page.route(`**/api/${name}`, (route) => held.then(() => route.continue()));
        return release;
      },
    });
  }
  return describe(title, { tags: ['more'] }, () => {
    beforeAll(async () => void (browser = await chromium.launch({ executablePath, args: OFF_THE_NETWORK })));
    afterAll(() => browser.close());
    define(open);
  });
}

/** What axe-core finds serious or critical on the page as it is now. */
export async function seriousFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

export const RESULTS = '.qmexpect/results.jsonl';

export function failure(cause, signature, annotations = {}) {
  return { outcome: 'FAIL', 'qmtest.cause': cause, 'qmexpect.signature': signature, ...annotations };
}

/** The UTC day that lies so many days from now. */
export function dayIn(days) {
  return new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
}
