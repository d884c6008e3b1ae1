import { FAILURES } from './model.js';

const STRAYS = {
  rejection: "Promise.reject(new Error('stray')); await pause(5);",
  uncaught: "setTimeout(() => { throw new Error('stray'); }); await pause(20);",
  kill: "process.kill(process.pid, 'SIGKILL'); await pause(50);",
  exit: 'process.exit(0);',
};

const when = (fault, statement, retry = 'test.info().retry') =>
  fault.firstTry ? `if (${retry} === 0) { ${statement} }` : statement;

/** In the `control`, listed failures are mended and tests with a SKIP entry are marked as skipped. */
function testSource({ title, mode, fault, around, listed, skipped }, control) {
  const [, scope, stage] = /^(fixture|worker)(\w+)/.exec(around?.kind) ?? [];
  const code =
    scope && when(around, FAILURES[around.statement][1], scope === 'worker' ? 'info.workerIndex' : 'info.retry');
  const fixture = `async ({}, use, info) => { ${stage === 'Setup' ? `${code} await use(1);` : `await use(1); ${code}`} }`;
  const base = scope
    ? `test.extend({ thing: [${fixture}, { scope: '${scope === 'worker' ? 'worker' : 'test'}' }] })`
    : 'test';
  const mark = (control && skipped && 'skip') || (mode !== 'runtime' && mode) || (around?.kind === 'marked' && 'fail');
  const body = [
    mode === 'runtime' && 'test.skip();',
    around?.kind in STRAYS && when(around, STRAYS[around.kind]),
    fault && !(control && listed) && when(fault, FAILURES[fault.kind][1]),
  ];
  return `${base}${mark ? `.${mark}` : ''}('${title}', async ({ ${scope ? 'thing' : ''} }) => { ${body.filter(Boolean).join(' ')} });`;
}

function contents({ mode, hooks, children }, control) {
  return [
    ...(mode === 'serial' ? ["test.describe.configure({ mode: 'serial' });"] : []),
    ...hooks.map((hook) => `test.${hook.kind}(async () => { ${when(hook, FAILURES[hook.statement][1])} });`),
    ...children.map((child) =>
      child.children
        ? `test.describe('${child.title}', () => {\n${contents(child, control)}\n});`
        : testSource(child, control),
    ),
  ].join('\n');
}

/** The text of each file of a trial, by its path. */
export function filesOf(trial, control) {
  const { way, retries, failOnFlakyTests, fullyParallel, browsers, other, files, entries } = trial;
  const head = `const { test, expect } = require('@playwright/test');
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));\n`;
  const setup = files.some(({ title }) => title.endsWith('.setup.js'))
    ? [{ name: 'setup', testMatch: '*.setup.js' }]
    : [];
  const dependencies = setup.map(({ name }) => name);
  const ours = (position) => (!control && way === position ? [['qmexpect/playwright']] : []);
  const config = {
    workers: 1,
    retries,
    failOnFlakyTests,
    fullyParallel,
    forbidOnly: true,
    projects: [...setup, ...(browsers ? ['one', 'two'] : ['']).map((name) => ({ name, dependencies }))],
    reporter: [
      ...ours('reporter'),
      ['list'],
      ...(other?.kind === 'objector' ? [['./objector.js']] : []),
      ...ours('last'),
    ],
    ...(other?.kind.startsWith('global') && { [other.kind]: './global.js' }),
  };
  const extra = { load: "throw new Error('broken');", only: "test.only('test 0 alone', () => {});" }[other?.kind];
  const qmexpect = { streams: ['github(annotations=false)', 'html(file=page.html)'] };
  return {
    'package.json': JSON.stringify({ scripts: { test: 'playwright test && touch deployed' }, qmexpect }),
    'playwright.config.cjs': `module.exports = ${JSON.stringify(config, undefined, 2)};\n`,
    'global.js': "module.exports = () => { throw new Error('broken'); };\n",
    'objector.js': "module.exports = class { onEnd() { return { status: 'failed' }; } };\n",
    ...(extra && { 'z.test.js': head + extra }),
    ...Object.fromEntries(files.map((file) => [file.title, `${head}${contents(file, control)}\n`])),
    'test-expectations.txt': entries
      .map(({ outcomes, condition, id }) => `${outcomes}${condition ? `(${condition})` : ''}  ${id}\n`)
      .join(''),
  };
}
