import { chmodSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { eventually, failure, gui, RESULTS } from './support.js';

const failing = (files = {}) => project('vitest4', { [RESULTS]: resultsFile({ 'a.test.js > a': 'FAIL' }), ...files });
const ACCEPT = { intent: { action: 'accept' }, version: 1 };

/** Sends the path and the headers as they are, which `fetch` would not. It always connects to the test's own server. */
function send(address, path, { method = 'GET', headers = {}, body } = {}) {
  return new Promise((settle, fail) => {
    const options = { host: '127.0.0.1', port: new URL(address).port, path, method, headers, agent: false };
    request(options, (response) => {
      response.destroy();
      settle(response.statusCode);
    })
      .on('error', fail)
      .end(body);
  });
}

test('every route needs the token, our own Host and our own Origin', async () => {
  const p = failing();
  const { address, post } = await gui(p);
  const { pathname, origin, port, hostname } = new URL(address);
  expect(hostname).toBe('127.0.0.1');
  const { id } = await (await post('plan', ACCEPT)).json();
  const reads = ['', 'page.js', 'page.css', 'api/snapshot', 'api/events'];
  const routes = [
    ...[...reads, 'attachment?path=a'].map((path) => ['GET', path]),
    ...['plan', 'save', 'run', 'stop'].map((name) => ['POST', `api/${name}`]),
  ];

  for (const [method, path] of routes) {
    const body = method === 'POST' ? JSON.stringify({ ...ACCEPT, id }) : undefined;
    const status = (prefix, headers) => send(address, prefix + path, { method, body, headers });
    const refused = [
      await status('/', { origin }),
      await status(`${pathname.slice(0, -2)}/`, { origin }),
      await status(`/${'x'.repeat(pathname.length - 2)}/`, { origin }),
      await status(pathname, { host: `evil.example:${port}`, origin: `http://evil.example:${port}` }),
      await status(pathname, { host: `evil.example:${port}` }),
      await status(pathname, { origin: 'http://evil.example' }),
      await status(pathname, { origin: 'http://127.0.0.1:1' }),
      await status(pathname, { origin: 'null' }),
      ...(method === 'POST' ? [await status(pathname, {})] : []),
    ];
    expect(new Set(refused), `${method} ${path}`).toEqual(new Set([403]));
  }
  expect(p.exists(EXPECTATIONS)).toBe(false);
  for (const path of reads) expect(await send(address, pathname + path)).toBe(200);
  expect((await post('save', { id })).status).toBe(200);
  expect(p.exists(EXPECTATIONS)).toBe(true);
  expect((await gui(p)).address).not.toContain(pathname);
});

test.runIf(process.platform === 'linux')('it listens on 127.0.0.1 and nowhere else', async () => {
  const { address } = await gui(failing());
  const port = Number(new URL(address).port).toString(16).toUpperCase().padStart(4, '0');
  const listening = readFileSync('/proc/net/tcp', 'utf8').match(new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, 'g'));
  expect(listening).toEqual(['0100007F']);
});

test('the page has a strict policy, and its assets are revalidated in place of being sent again', async () => {
  const { address } = await gui(failing());
  const policy = (await fetch(address)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none';.* script-src 'self';.* frame-ancestors 'none'$/);
  expect(policy).not.toMatch(/unsafe|\*/);
  const etag = (await fetch(`${address}page.js`)).headers.get('etag');
  expect(await send(address, `${new URL(address).pathname}page.js`, { headers: { 'if-none-match': etag } })).toBe(304);
});

test('no file is served but a recorded attachment inside the project, and none as a page', async () => {
  const other = project('vitest4', { 'secret.txt': 'secret' });
  const outside = [other.path('secret.txt'), `../${other.dir.split(/[\\/]/).at(-1)}/secret.txt`, 'link.txt'];
  const recorded = ['out/log.txt', 'out/page.html', 'out/drawing.svg', 'out', 'missing.txt', ...outside];
  const result = failure('No.', 'v000001', { 'qmexpect.attachments': recorded.join('\n') });
  const p = project('vitest4', {
    [RESULTS]: resultsFile({ 'a.test.js > a': result }),
    'out/log.txt': 'logged',
    'out/page.html': '<script></script>',
    'out/drawing.svg': '<svg/>',
  });
  symlinkSync(other.path('secret.txt'), p.path('link.txt'));
  const { address } = await gui(p);
  const get = (path) => fetch(`${address}attachment?path=${encodeURIComponent(path)}`);

  expect(await (await get('out/log.txt')).text()).toBe('logged');
  for (const path of ['out/page.html', 'out/drawing.svg']) {
    const { headers } = await get(path);
    expect(headers.get('content-type')).toBe('application/octet-stream');
    expect(headers.get('content-security-policy')).toContain('sandbox');
  }
  for (const path of ['package.json', 'out/../package.json', 'out', 'missing.txt', ...outside]) {
    expect((await get(path)).status, path).toBe(404);
  }
  for (const path of ['package.json', '../package.json', '..%2f..%2fpackage.json', 'page.js/../../esm/cli.js']) {
    expect([403, 404]).toContain(await send(address, new URL(address).pathname + path));
  }
});

test('a request that is too large or of another shape is refused, and the server goes on', async () => {
  const { address, post } = await gui(failing());
  const { pathname, origin } = new URL(address);
  const headers = { origin, 'content-length': 17 * 2 ** 20 };
  expect(await send(address, `${pathname}api/plan`, { method: 'POST', headers, body: '{' })).toBe(413);
  const malformed = [
    ['plan', null],
    ['plan', { version: 1, intent: { action: 'accept', ids: [] } }],
    ['plan', { version: 1, intent: { action: 'edit', entries: [7] } }],
    ['plan', { ...ACCEPT, form: [['until', 'soon']] }],
    ['plan', { ...ACCEPT, form: [['until', '2001-01-01']] }],
    ['save', {}],
    ['run', { ids: 'a.test.js' }],
    ['run', { ids: ['b.test.js > not in the results'] }],
  ];
  for (const [route, body] of malformed) expect((await post(route, body)).status, JSON.stringify(body)).toBe(400);
  expect((await post('plan', ACCEPT)).status).toBe(200);
});

test.each([
  [EXPECTATIONS, '# changed in an editor\n'],
  [RESULTS, resultsFile({ 'a.test.js > b': 'FAIL' })],
])('nothing is saved if %s has changed since the diff was shown', async (file, text) => {
  const p = failing({ [EXPECTATIONS]: '# qmexpect 1\n' });
  const { post } = await gui(p);
  const { id } = await (await post('plan', ACCEPT)).json();
  const before = p.write({ [file]: text }).read();
  const response = await post('save', { id });
  expect(response.status).toBe(409);
  expect(await response.text()).toContain('nothing was written');
  expect(p.read()).toBe(before);
});

test('a run that was cut short cannot be accepted, and an earlier run cannot be edited', async () => {
  const p = failing({
    'cut.jsonl': resultsFile({ 'a.test.js > a': 'FAIL' }, { end: false }),
    'earlier.jsonl': resultsFile({ 'a.test.js > a': 'FAIL' }),
  });
  const response = await (await gui(p, ['cut.jsonl'])).post('plan', ACCEPT);
  expect(response.status).toBe(400);
  expect(await response.text()).toContain('was cut short');
  expect(await (await gui(p, ['-O', 'earlier.jsonl'])).snapshot()).toMatchObject({
    editable: false,
    data: { reasons: [] },
  });
});

test("another tool's results can be accepted, and are not offered for a rerun", async () => {
  const junit =
    '<testsuite><testcase classname="tests.cart" name="adds"><failure message="No."/></testcase></testsuite>';
  const p = project('vitest4', { 'junit.xml': junit });
  const { post, snapshot } = await gui(p, ['junit.xml']);
  await post('save', await (await post('plan', ACCEPT)).json());
  expect(p.read()).toMatch(/^FAIL.*adds$/m);
  expect(await snapshot()).toMatchObject({ runnable: false, data: { reasons: [] } });
});

test('an entry in a mounted file is edited there, and a change to that file is followed', async () => {
  const mounted = `pkg/${EXPECTATIONS}`;
  const p = project('vitest4', { [RESULTS]: resultsFile({ 'pkg/a.test.js > a': 'FAIL' }) });
  const { post, snapshot } = await gui(p);
  p.write({ [mounted]: 'FAIL  a.test.js > a\r\n' });
  await eventually(async () => (await snapshot()).data.reasons).toEqual([]);
  const { version, data } = await snapshot();
  const form = [
    ['outcomes', 'FAIL'],
    ['reason', 'known'],
  ];
  const plan = await post('plan', { version, intent: { action: 'edit', entries: data.entries }, form });
  await post('save', await plan.json());
  expect(p.read(mounted)).toMatch(/^FAIL +a.test.js > a {2}# known\r\n$/);
});

test('--port is obeyed, and a port or a file that cannot be used exits 2 with the way out', async () => {
  const p = failing();
  const first = await gui(p, ['--port', '0']);
  const { port } = new URL(first.address);
  const refusals = [
    [['--port', port], `Port ${port} cannot be used (EADDRINUSE). Name another with '--port'`],
    [['--port', '70000'], 'Write a number from 0 to 65535.'],
    [['missing.jsonl'], 'missing.jsonl: There is no such file.'],
  ];
  for (const [args, message] of refusals) {
    expect(await p.cli(['gui', '--no-browser'].concat(args))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
  first.server.child.kill('SIGINT');
  expect((await first.server).code).toBe(0);
  expect(new URL((await gui(p, ['--port', port])).address).port).toBe(port);
});

test('the browser is led to the address by a private file, so that the token is in no list of processes', async () => {
  const p = failing({ 'browser.sh': '#!/bin/sh\necho "$@" > opening && mv opening opened\n' });
  chmodSync(p.path('browser.sh'), 0o755);
  const { address, server } = await gui(p, ['--no-browser=false'], { env: { BROWSER: p.path('browser.sh') } });
  await eventually(() => p.exists('opened')).toBe(true);
  const file = fileURLToPath(p.read('opened').trim());
  expect(file).not.toContain(new URL(address).pathname);
  expect(readFileSync(file, 'utf8')).toContain(`url=${address}`);
  expect(statSync(file).mode & 0o077).toBe(0);
  server.child.kill();
  await server;
  expect(statSync(file, { throwIfNoEntry: false })).toBeUndefined();
});
