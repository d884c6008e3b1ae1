import { chmodSync, cpSync, existsSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseXml } from '../../src/formats/xml.js';
import { folder, readContent, sampleBytes } from '../formats/files.js';
import { testOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, EXPECTATIONS, project, start } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { evaluate, snippet } from './workflow.js';

const passing = (title) => `test('${title}', () => {});\n`;
const failing = (title) => `test('${title}', () => expect(1).toBe(2));\n`;

/** A project in git on a machine that has stand-ins for what needs a network: npm, gh and the remote. */
async function machine(place, tools = {}) {
  const outside = folder();
  const scripts = {
    npx: `shift; exec "${place.node}" "${place.cliPath}" "$@"`,
    npm: '',
    gh: `echo "$*" >> "$RUNNER_TEMP/gh.log"; if [ "$2" = list ]; then echo "$OPEN"; fi`,
    ...tools,
  };
  for (const [name, body] of Object.entries(scripts)) {
    chmodSync(outside.write({ [`bin/${name}`]: `#!/bin/sh\n${body}\n` }).path(`bin/${name}`), 0o755);
  }
  const env = { PATH: outside.path('bin') + delimiter + process.env.PATH, HOME: outside.dir, RUNNER_TEMP: outside.dir };
  const shell = (script, more) => start('bash', ['-e', '-c', script], { cwd: place.dir, env: { ...env, ...more } });
  const git = async (script) => {
    const { code, stdout, output } = await shell(script);
    expect(code, output).toBe(0);
    return stdout.trim();
  };
  place.write({ '.gitignore': '.cache\nnode_modules\n' });
  await git(`git config --global user.name t; git config --global user.email t@example.com
    git init -q -b main; git add .; git commit -qm base
    git init -q --bare "$HOME/remote"; git remote add origin "$HOME/remote"`);

  const artifacts = outside.path('artifacts');
  let runs = 100;
  /** Runs a job's steps as GitHub does, on a clean checkout. */
  async function job({ steps }, { shard, name, event = {}, ...more } = {}) {
    const fill = (text) => evaluate(text, { matrix: { shard }, github: { event_name: name, event }, secrets: {} });
    await git('git clean -fdxq -e .cache');
    const github = {
      GITHUB_ACTIONS: 'true',
      GITHUB_RUN_ID: String(++runs),
      GITHUB_RUN_ATTEMPT: '1',
      GITHUB_SHA: await git('git rev-parse HEAD'),
      GITHUB_STEP_SUMMARY: outside.path('summary.md'),
      GITHUB_EVENT_PATH: outside.write({ 'event.json': JSON.stringify(event) }).path('event.json'),
    };
    let [code, output] = [0, ''];
    for (const step of steps) {
      if (step.if ? fill(step.if) === 'false' : code !== 0) continue;
      if (step.run) {
        const own = Object.entries(step.env ?? {}).map(([key, value]) => [key, fill(value)]);
        const done = await shell(fill(step.run), { ...github, ...Object.fromEntries(own), ...more });
        [code, output] = [code || done.code, output + done.output];
      } else if (step.uses.includes('cache/')) {
        const paths = [outside.path('cache'), place.path(step.with.path)];
        const [from, to] = step.uses.includes('save') ? paths.reverse() : paths;
        if (existsSync(from)) cpSync(from, to, { recursive: true });
      } else if (step.uses.includes('upload-artifact')) {
        cpSync(place.path(step.with.path), join(artifacts, fill(step.with.name)), { recursive: true });
      } else if (step.uses.includes('download-artifact'))
        cpSync(artifacts, place.path(step.with.path), { recursive: true });
    }
    return { code, output };
  }
  return { outside, artifacts, shell, git, job };
}

describe.skipIf(process.platform === 'win32')('the documented commands', { tags: ['more'] }, () => {
  testOn(BOTH_RUNNERS)('%s: shards are judged as one run, which is red without one of them', async (runner) => {
    const { jobs } = parse(snippet('ci', 'GitHub Actions with shards'));
    const files = {
      'a.test.js': failing('a'),
      'b.test.js': passing('b'),
      'test-expectations.txt': 'FAIL a.test.js > a\n',
    };
    const { job, outside, artifacts } = await machine(project(runner, files, { gate: false }));
    for (const shard of jobs.test.strategy.matrix.shard)
      expect(await job(jobs.test, { shard })).toMatchObject({ code: 0 });
    expect(await job(jobs.verdict)).toMatchObject({ code: 0, output: expect.stringContaining('1 known failure') });
    expect(outside.read('summary.md').match(/^## qmexpect.*/gm)).toEqual(['## qmexpect: green']);

    rmSync(join(artifacts, 'results-2'), { recursive: true });
    expect(await job(jobs.verdict)).toMatchObject({ code: 1, output: expect.stringMatching(/^::error .*2\/2/m) });
  });

  test("GitLab's report has only the regression as a failure", async () => {
    const { script, artifacts } = parse(snippet('ci', 'GitLab')).test;
    const files = {
      'a.test.js': failing('old') + failing('new'),
      'test-expectations.txt': 'FAIL a.test.js > old  # not built\n',
    };
    const place = project('jest30', files, { gate: false });
    expect((await (await machine(place)).shell(script.join('\n'))).code).toBe(1);
    const { attributes, children } = parseXml(place.read(artifacts.reports.junit), '');
    expect(attributes).toMatchObject({ failures: '1', skipped: '1' });
    // GitLab shows the text of <skipped>, and not its message.
    expect(children[0].children[0].children[0].text).toMatch(/^Known FAIL: not built/);
  });

  test('the nightly job opens a pull request, updates an open one, and does nothing when nothing changed', async () => {
    const { accept } = parse(snippet('ci', "Accept tonight's")).jobs;
    const { job, git, outside } = await machine(project('jest30', { 'a.test.js': failing('a') }, { gate: false }));
    // As husky sets them up.
    for (const hook of ['pre-commit', 'commit-msg', 'pre-push'])
      chmodSync(outside.write({ [`hooks/${hook}`]: '#!/bin/sh\nexit 1\n' }).path(`hooks/${hook}`), 0o755);
    await git('git config core.hooksPath "$HOME/hooks"');
    expect(await job(accept)).toMatchObject({ code: 0 });
    expect(await git('git show origin/nightly-expectations:test-expectations.txt')).toContain('a.test.js > a');
    expect(outside.read('gh.log')).toContain('pr create --head nightly-expectations');
    expect(outside.read('body.md')).toContain('a.test.js > a');

    await git('git reset -q --hard HEAD^');
    expect(await job(accept, { OPEN: '7' })).toMatchObject({ code: 0 });
    expect(outside.read('gh.log')).toContain('pr edit 7');

    outside.write({ 'gh.log': null });
    expect((await job(accept)).code).toBe(0);
    expect(outside.exists('gh.log')).toBe(false);
  });

  test('the nightly job prunes a flaky entry after ten good nights, and refuses an outage', async () => {
    const { accept } = parse(snippet('ci', "Accept tonight's")).jobs;
    const files = { 'a.test.js': passing('a'), 'test-expectations.txt': 'FAIL|PASS a.test.js > a\n' };
    const place = project('jest30', files, { gate: false });
    const { job, git, outside } = await machine(place);
    for (let day = 1; day <= 9; day++) {
      const facts = { runner: 'jest', 'qmtest.run.start_time': `2020-01-0${day}T03:00:00Z` };
      outside.write({ [`cache/${day}-1.jsonl`]: resultsFile({ 'a.test.js > a': 'PASS' }, { facts }) });
    }
    expect(await job(accept)).toMatchObject({ code: 0 });
    expect(await git('git show origin/nightly-expectations:test-expectations.txt')).not.toContain('a.test.js');

    place.write({ 'a.test.js': Array.from({ length: 21 }, (_, index) => failing(index)).join('') });
    outside.write({ 'gh.log': null });
    expect((await job(accept)).code).toBe(1);
    expect(outside.exists('gh.log')).toBe(false);
    expect(outside.exists('cache/102-1.jsonl')).toBe(true);
  });

  test('the required check is green for a fix, and red for every way round one until a reviewer allows it', async () => {
    const { 'qmexpect-check': steps } = parse(snippet('required-check', 'On GitHub')).jobs;
    const listed = `${failing('old')}test('exits', () => process.exit(1));`;
    const list = 'SKIP a.test.js > exits\nFAIL a.test.js > old\n';
    const files = { 'a.test.js': listed, 'b.test.js': passing('kept') + passing('other'), [EXPECTATIONS]: list };
    const place = project('jest30', files, { gate: false });
    const { job, git, outside } = await machine(place);
    const pull = async (changes, action = 'synchronize') => {
      await git('git checkout -qf -B topic main');
      place.write(changes);
      await git('git add .; git commit -qm topic; git checkout -q --detach main; git merge --no-ff -m m topic');
      const [base, head] = [await git('git rev-parse main'), await git('git rev-parse topic')];
      const pull_request = { base: { ref: 'main', sha: base }, head: { sha: head } };
      return job(steps, { name: 'pull_request', event: { action, label: { name: 'allow-growth' }, pull_request } });
    };
    expect((await job(steps, { name: 'push' })).code).toBe(0);

    const fix = { 'a.test.js': listed.replace('toBe(2)', 'toBe(1)'), [EXPECTATIONS]: 'SKIP a.test.js > exits\n' };
    expect(await pull(fix)).toMatchObject({
      code: 0,
      output: expect.not.stringContaining('Running the tests on the base'),
    });
    expect(outside.read('summary.md')).toContain('### Fixed (1)');

    const broken = { 'b.test.js': failing('kept') + passing('other') };
    const accepted = { ...broken, [EXPECTATIONS]: `${list}FAIL b.test.js > kept\n` };
    const skipped = { 'b.test.js': broken['b.test.js'].replace('test', 'test.skip') };
    const deleted = { 'b.test.js': passing('other') };
    const codes = [];
    for (const changes of [broken, skipped, accepted, deleted])
      codes.push([(await pull(changes)).code, (await pull(changes, 'labeled')).code]);
    expect(codes).toEqual([
      [1, 1],
      [1, 1],
      [1, 0],
      [1, 0],
    ]);
  });

  test("GitLab's required check is allowed only by a label that names the commit", async () => {
    const { script } = parse(snippet('required-check', 'On GitLab'))['qmexpect-check'];
    const place = project('jest30', { 'a.test.js': passing('kept') + passing('other') }, { gate: false });
    const { shell, git } = await machine(place);
    const base = await git('git rev-parse HEAD');
    place.write({ 'a.test.js': passing('other') });
    const head = await git('git checkout -q --detach; git commit -qam topic; git rev-parse HEAD');
    const codeUnder = async (commit) => {
      const labels = { CI_MERGE_REQUEST_LABELS: `bug,allow-growth-${commit.slice(0, 8)}` };
      return (await shell(script.join('\n'), { CI_MERGE_REQUEST_DIFF_BASE_SHA: base, CI_COMMIT_SHA: head, ...labels }))
        .code;
    };
    expect(await codeUnder(base)).toBe(1);
    expect(await codeUnder(head)).toBe(0);
  });

  test("another runner's failures are gated, and its other exit codes stay red", async () => {
    const place = folder({ 'test-expectations.txt': 'FAIL pytest > t > old\n' });
    const report = `<testsuite name='pytest'><testcase classname='t' name='$FAILS'><failure/></testcase></testsuite>`;
    const { shell } = await machine(place, { pytest: `echo "${report}" > "\${1#*=}"; exit $CODE` });
    const codeFor = async (FAILS, CODE) => (await shell(snippet('ci', 'Gate another'), { FAILS, CODE })).code;
    expect(await codeFor('old', '1')).toBe(0);
    expect(await codeFor('new', '1')).toBe(1);
    expect(await codeFor('old', '2')).toBe(1);
  });

  test('the commands at the top of docs/reference/formats.md run', async () => {
    const place = project('jest30', { 'a.test.js': failing('a') });
    const { shell } = await machine(place);
    await place.run(['--json', '--outputFile=report.json']);
    place.write({
      'target/surefire-reports/TEST-A.xml': '<testsuite name="A"><testcase name="a"/></testsuite>',
      'today.qmr': sampleBytes('today.qmr'),
      'yesterday.qmr': sampleBytes('yesterday.qmr'),
    });
    const codes = [];
    for (const line of snippet('reference/formats', 'Formats').trim().split('\n')) codes.push((await shell(line)).code);
    expect(codes).toEqual([0, 0, 1, 0]);
    expect(existsSync(place.path('junit.xml'))).toBe(true);
  });
});

test('the results file in docs/reference/formats.md reads', async () => {
  expect(await readContent(snippet('reference/formats', 'The results file'))).toMatchObject({
    outcomes: { 'a.test.ts > adds': 'FAIL' },
    end: { complete: true },
  });
});
