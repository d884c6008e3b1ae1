/**
 * A newcomer's six steps, in each project under ./projects, with a real install of the packed package. All that the
 * newcomer types or edits after the first command is what we printed. `npm run test:setups` runs those that CI leaves out too.
 */
import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { folder, NODE_22, start } from '../support/project.js';
import { paste, printedCommand } from './paste.js';

/**
 * `file` has a test that passes and one that fails. `needsGate` says that the runner is started through its API, and
 * `isOld` that it is gated through its JSON report. `more` goes on from a gated project whose list is up to date.
 */
const SETUPS = [
  { name: 'nx', file: 'libs/a/sum.test.js', script: true, inCi: true, more: theCacheAnswers },
  { name: 'turbo', file: 'packages/a/sum.test.js', script: true, inCi: true, more: theCacheAnswers },
  { name: 'yarn-1', file: 'sum.test.js', manager: 'yarn', inCi: true, more: flagsArriveWhole },
  { name: 'next', file: 'sum.test.jsx' },
  { name: 'nx-executors', file: 'libs/a/sum.test.js', script: true, needsGate: true, more: theCauseIsFound },
  { name: 'angular', file: 'src/sum.spec.ts', script: true, needsGate: true, more: theCauseIsFound },
  { name: 'nestjs', file: 'src/sum.spec.ts', more: aSecondConfigIsQuiet },
  { name: 'expo', file: 'sum.test.js' },
  { name: 'storybook', file: 'sum.stories.js' },
  { name: 'browser-mode', file: 'sum.test.js' },
  { name: 'bun', file: 'packages/a/sum.test.js', script: true, manager: 'bun' },
  { name: 'create-react-app', file: 'src/sum.test.js', isOld: true },
  { name: 'jest-28', file: 'sum.test.js', isOld: true },
  { name: 'vitest-1', file: 'sum.test.js', isOld: true },
];

// Outside the staged runners, which a project would otherwise find above itself.
let home;
let tarball;

beforeAll(() => {
  home = folder(mkdtempSync(join(tmpdir(), 'qmexpect-setups-'))).write({ 'bin/.keep': '' });
  symlinkSync(resolve('test/launch/managers/node_modules/yarn/bin/yarn.js'), home.path('bin/yarn'));
  const built = join(inject('stage'), 'jest30/node_modules/qmexpect');
  const manifest = { ...JSON.parse(folder(built).read('package.json')), scripts: {} };
  cpSync(join(built, 'dist'), home.write({ 'package/package.json': JSON.stringify(manifest) }).path('package/dist'), {
    recursive: true,
  });
  tarball = home.path(
    `package/${execSync('npm pack --silent', { cwd: home.path('package') })
      .toString()
      .trim()}`,
  );
});

afterAll(() => void home.write({ '.': null }));

async function installed({ name, manager = 'npm' }) {
  const project = folder(home.path(name));
  cpSync(join(import.meta.dirname, 'projects', name), project.dir, { recursive: true });
  const env = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(([key]) => /^npm_config_(?:registry|userconfig)$|_proxy$|_CA_/i.test(key)),
    ),
    PATH: [dirname(NODE_22), home.path('bin'), project.path('node_modules/.bin'), process.env.PATH].join(delimiter),
    CHROMIUM_PATH: process.env.CHROMIUM_PATH ?? execSync('command -v chromium || true').toString().trim(),
    NX_NO_CLOUD: 'true',
    NX_DAEMON: 'false',
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
    NEXT_TELEMETRY_DISABLED: '1',
    npm_config_update_notifier: 'false',
    YARN_CACHE_FOLDER: home.path('yarn'),
  };
  const type = (line) => start('sh', ['-c', line], { cwd: project.dir, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const install =
    manager === 'yarn'
      ? 'yarn add --registry "$(npm config get registry)" -D'
      : 'npm install --prefer-offline --no-audit -D';
  const outcome = await type(`${install} ${tarball}`);
  expect(outcome.code, outcome.output).toBe(0);
  project.write({
    '.gitignore': 'node_modules\n.nx\n.turbo\n.angular\n',
    ...(manager === 'bun' && { 'bun.lock': '', 'package-lock.json': null, 'node_modules/.package-lock.json': null }),
  });
  const commit = () =>
    type('git init -qb main; git add .; git -c user.name=t -c user.email=t@example.com commit -qm step');
  await commit();
  return { ...project, type, commit, npmTest: () => type(`${manager} run test`) };
}

const said = (code, words) => ({ code, output: expect.stringContaining(words) });

async function expectThat(running, wanted) {
  const outcome = await running;
  expect(outcome, outcome.output).toMatchObject(wanted);
  return outcome.output;
}

const edit = (project, file, old, now) => project.write({ [file]: project.read(file).replace(old, now) });

/** Returns the commands that list today's failures and then judge a run, and what gates `npm test`. */
async function firstRun(project, { script, needsGate, isOld }) {
  const run = `qmexpect run${script ? ' --script test' : ''}`;
  if (isOld) {
    const advice = await expectThat(project.type(run), said(2, 'JSON report'));
    await expectThat(project.type(printedCommand(advice, '--outputFile')), { code: 1 });
    return { accept: printedCommand(advice, 'accept'), again: 'qmexpect summarize test-results.json', advice };
  }
  if (needsGate) paste(project, await expectThat(project.type(run), said(1, "in the runner's config")));
  let output = await expectThat(project.type(run), said(1, 'RED: 1 unexpected failure.'));
  if (output.includes('--keep-going')) output = (await project.type(printedCommand(output, '--keep-going'))).output;
  return { accept: printedCommand(output, 'accept'), again: run, advice: '' };
}

for (const setup of SETUPS.filter(({ inCi }) => inCi || import.meta.env.MODE === 'setups')) {
  test(
    `${setup.name}: red, accept, green, a gated npm test, a new failure and a fix`,
    { timeout: 900_000, tags: ['more'] },
    async () => {
      const project = await installed(setup);
      const { accept, again, advice } = await firstRun(project, setup);
      const accepted = await expectThat(project.type(accept), said(0, '1 added'));
      expect(accepted).toMatch(/\.\w+ > old\n +(?:.*[Ee]xpected [23]\b)/i);
      await expectThat(project.type(again), said(0, 'GREEN'));

      paste(project, advice + accepted);
      await expectThat(project.npmTest(), said(0, 'GREEN'));
      await project.commit();

      edit(project, setup.file, 'toBe(4)', 'toBe(5)');
      await expectThat(project.npmTest(), said(1, 'RED: 1 unexpected failure.'));
      edit(project, setup.file, 'toBe(5)', 'toBe(4)');
      edit(project, setup.file, 'toBe(3)', 'toBe(2)');
      await expectThat(project.npmTest(), said(0, 'XPASS'));

      edit(project, setup.file, 'toBe(2)', 'toBe(3)');
      await setup.more?.(project, setup, accepted);
      home.write({ [setup.name]: null });
    },
  );
}

async function theCacheAnswers(project) {
  paste(project, await expectThat(project.npmTest(), said(0, 'cache was off')));
  await project.commit();
  await expectThat(project.npmTest(), { code: 0, output: expect.not.stringContaining('cache was off') });
  await expectThat(project.npmTest(), said(0, '2 packages did not run'));
  project.write({ 'test-expectations.txt': '' });
  await expectThat(project.npmTest(), said(1, 'RED: 1 unexpected failure.'));
}

async function flagsArriveWhole(project) {
  project.write({ 'sum.test.js': `${project.read('sum.test.js')}test.skip('off', () => {});` });
  for (const call of ['yarn qmexpect run', 'yarn qmexpect -- run'])
    await expectThat(project.type(`${call} --strict -- --ci`), said(1, 'NOT RUN  sum.test.js > off'));
}

async function theCauseIsFound(project, { file }) {
  await project.type('git checkout -qb change');
  edit(project, file, 'toBe(4)', 'toBe(5)');
  await project.commit();
  await expectThat(project.npmTest(), { code: 1 });
  const script = project.read('package.json').includes('ungated:') ? 'ungated:test' : 'test';
  await expectThat(project.type('qmexpect summarize'), said(1, 'RED: 1 unexpected failure.'));
  await expectThat(project.type('qmexpect why'), said(0, 'broke it: step'));
  await expectThat(
    project.type(`qmexpect check --script ${script}`),
    said(1, '1 test that passed on the base now fails'),
  );
}

async function aSecondConfigIsQuiet(project, _, accepted) {
  await expectThat(project.type(printedCommand(accepted, 'test:e2e')), { code: 1 });
  paste(project, await expectThat(project.type('qmexpect accept'), said(0, '1 added')));
  for (const script of ['test:cov', 'test:e2e']) {
    const output = await expectThat(project.type(`npm run ${script}`), said(0, '1 known failure'));
    expect(output).not.toContain('test-expectations.txt');
  }
}
