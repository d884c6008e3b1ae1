import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, configFile, EXPECTATIONS, fails, passes, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';
import { onWindows, windowsPath, windowsProject } from './wine.js';

const HANGS = `test('hangs', () => { for (;;); });\n`;

/** The last command of this name that the output offers. */
function printed({ output }, name) {
  const offered = output.match(new RegExp(`npx qmexpect ${name}\\b.*`, 'g'));
  expect(offered, output).not.toBeNull();
  return offered.at(-1);
}

async function expectEnd(running, code, text = '') {
  const ended = await running;
  expect(ended).toEqual({ code, output: expect.stringContaining(text) });
  return ended;
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** Failures whose words hold what differs between systems. */
const TRAVELLING = {
  'test/deep er/café.test.js': `const [fs, os, path, url] = ['fs', 'os', 'path', 'url'].map((name) => process.getBuiltinModule(name));
const inside = (...names) => path.join(process.cwd(), ...names);
describe('a \\\\ b', () => { ${fails('naïve ✓')}${fails('twin')}${fails('twin')} });
test('a missing file', () => { fs.readFileSync(inside('test', 'nope.txt')); });
test('a relative path', () => { throw new Error('Cannot read ' + path.join('test', 'nope.txt')); });
test('a path in a value', () => { expect({ file: inside('test', 'a.txt') }).toEqual({ file: inside('test', 'b.txt') }); });
test('a file URL', () => { throw new Error('Cannot load ' + url.pathToFileURL(inside('test', 'a.js'))); });
test('a temporary file', () => { fs.readFileSync(path.join(os.tmpdir(), 'build-' + process.pid, 'out.txt')); });
test('lines', () => { expect(\`one
two\`).toBe('one'); });
test('node:assert', () => { process.getBuiltinModule('assert').ok(1 > 2); });
describe('no database', () => { beforeAll(() => { throw new Error('refused'); }); ${passes('t')} });
`,
  'test/imports.test.js': `require('./missing.js');\n`,
  'test/syntax.test.js': `${passes('t')}const = 1;\n`,
};

onWindows(() => {
  describeOn(BOTH_RUNNERS)('%s', (runner) => {
    const bare = runner.startsWith('vitest') ? 'vitest run' : 'jest';

    test('the printed commands lead from red to green, and then remove what is fixed', async () => {
      const p = windowsProject(runner, { 'test/a.test.js': fails('one') + fails('two') }, { gate: false });
      const first = await expectEnd(p.cmd('npx qmexpect run'), 1, 'RED: 2 unexpected failures');
      expect(p.records()[0].annotations['qmexpect.os']).toBe('win32');
      expect(p.results()['test/a.test.js > two'].annotations['qmexpect.location']).toMatch(/^test\/a\.test\.js:2:/);
      await expectEnd(p.cmd(printed(first, 'accept')), 0, '2 added');

      p.write({ 'test/a.test.js': passes('one') + fails('two') });
      const fixed = await expectEnd(p.cmd('npx qmexpect run', 'test'), 0, 'XPASS  test/a.test.js > one');
      await expectEnd(p.cmd(printed(fixed, 'prune'), 'test'), 0, '1 removed');
      expect(p.read()).toMatch(/^# qmexpect 1\nFAIL\(sig=\w+\) +test\/a\.test\.js > two\n$/);
    });

    test('under a gated config SKIP and os= hold, in workers and with the drive in lower case', async () => {
      const p = windowsProject(runner, {
        'test/a.test.js': HANGS + fails('here') + fails('elsewhere'),
        'test/b.test.js': HANGS + passes('runs'),
        [EXPECTATIONS]: [
          'SKIP(os=win32) test/* > hangs',
          'FAIL(os=win32) test/a.test.js > here',
          'FAIL(os=linux) test/a.test.js > elsewhere',
        ].join('\r\n'),
      });
      const lower = windowsPath(p.dir).replace('Z:', 'z:');
      await expectEnd(p.cmd(`cd /d "${lower}" && npx ${bare} --maxWorkers=2`), 1, 'RED: 1 unexpected failure');
      expect(p.outcomes()).toEqual({
        'test/a.test.js > hangs': 'UNTESTED',
        'test/a.test.js > here': 'FAIL',
        'test/a.test.js > elsewhere': 'FAIL',
        'test/b.test.js > hangs': 'UNTESTED',
        'test/b.test.js > runs': 'PASS',
      });
    });

    test('ls names tests with forward slashes, and run takes those ids and paths as cmd.exe completes them', async () => {
      const files = {
        'test/cart (old)/a.test.js': passes('adds & counts') + fails('other'),
        'test/sub/b.test.js': passes('b'),
        'test/c.test.js': fails('c'),
      };
      const p = windowsProject(runner, files, { gate: false });
      const id = 'test/cart (old)/a.test.js > adds & counts';
      await expectEnd(p.cmd('npx qmexpect ls -R'), 0, id);
      await expectEnd(p.cmd(String.raw`npx qmexpect run "${id}" .\test\sub`), 0, 'GREEN');
      const ran = Object.entries(p.outcomes()).filter(([, outcome]) => outcome !== 'UNTESTED');
      expect(Object.fromEntries(ran)).toEqual({ [id]: 'PASS', 'test/sub/b.test.js > b': 'PASS' });
    });

    test('a list goes from Linux to Windows and back unchanged, though git checks out CRLF', async () => {
      const linux = project(runner, TRAVELLING, { gate: { failOn: 'all' } });
      await linux.run();
      await linux.cli(['accept']);
      const list = linux.read();
      expect(list.match(/sig=/g)).toHaveLength(13);

      const checkout = mapValues({ ...TRAVELLING, [EXPECTATIONS]: list }, (text) => text.replaceAll('\n', '\r\n'));
      const p = windowsProject(runner, checkout, { gate: { failOn: 'all' } });
      const there = await p.cmd('npx qmexpect run');
      await expectEnd(p.cmd('npx qmexpect accept'), 0);
      expect(p.read()).toBe(checkout[EXPECTATIONS]);
      await expectEnd(there, 0, '13 known failures');

      await expectEnd(p.write({ [EXPECTATIONS]: null }).cmd('npx qmexpect accept'), 0, '13 added');
      expect(p.read()).toBe(list);
      linux.write({ 'windows.jsonl': p.read('.qmexpect/results.jsonl') });
      expect(await linux.cli(['summarize', 'windows.jsonl', '--fail-on', 'all'])).toMatchObject({ code: 0 });
    });

    test('a command that is printed with awkward words in it pastes', async () => {
      const title = 'costs $5 or 10% & more';
      const files = { 'my tests/a.test.js': passes(title) + fails('other') };
      const p = windowsProject(runner, files, { gate: false });
      const typed = `npx qmexpect run "my tests/a.test.js > ${title.replace('%', '\\u0025')}" --silent=true`;
      await expectEnd(p.cmd(printed(await expectEnd(p.cmd(typed), 2), 'run')), 0, 'GREEN');
      expect(p.outcomes()[`my tests/a.test.js > ${title}`]).toBe('PASS');
    });

    const inSuite = `test('in its suite', () => { expect(process.env.SUITE).toBe('unit'); });\n`;
    const step = (name, code = 0) => `node -e "fs.appendFileSync('steps', '${name} '); process.exit(${code})"`;

    test('a bare run offers --script, which keeps the variables and the other steps', async () => {
      const scripts = {
        test: `${step('before')} && npm run unit && ${step('after')}`,
        unit: `cross-env SUITE=unit ${bare}`,
      };
      const files = { 'a.test.js': inSuite + fails('known'), [EXPECTATIONS]: 'FAIL a.test.js > known\n' };
      const p = windowsProject(runner, files, { gate: false, scripts });
      const first = await expectEnd(p.cmd('npx qmexpect run'), 1, 'RED: 1 unexpected failure');
      await expectEnd(p.cmd(printed(first, 'run --script')), 0, '1 known failure');
      expect(p.read('steps')).toBe('before after ');
    });

    test('a script that sets NODE_OPTIONS is gated and takes ids, and its failing step stays red', async () => {
      const scripts = { test: `set SUITE=unit&& set NODE_OPTIONS=--no-warnings&& ${bare} && ${step('after', 3)}` };
      const files = {
        'a.test.js': inSuite + HANGS + fails('known'),
        'b.test.js': fails('not asked for'),
        [EXPECTATIONS]: 'SKIP a.test.js > hangs\nFAIL a.test.js > known\n',
      };
      const p = windowsProject(runner, files, { gate: false, scripts });
      const { code, output } = await p.cmd('npx qmexpect run --script test a.test.js');
      expect(code > 0).toBe(true);
      expect(output).toContain('RED');
      expect(p.read('steps')).toBe('after ');
      expect(p.outcomes()).toEqual({
        'a.test.js > in its suite': 'PASS',
        'a.test.js > hangs': 'UNTESTED',
        'a.test.js > known': 'FAIL',
      });
    });
  });

  test('npm workspaces with both runners are one run, which one accept makes green', async () => {
    const files = {
      'package.json': JSON.stringify({ workspaces: ['packages/*'], scripts: { test: 'npm test --workspaces' } }),
    };
    for (const [name, runner, test] of [
      ['a', 'jest30', 'jest'],
      ['b', 'vitest4', 'vitest run'],
    ]) {
      const own = {
        'package.json': JSON.stringify({ name, scripts: { test } }),
        'x.test.js': fails('old') + passes('t'),
      };
      for (const [file, text] of Object.entries({ ...own, ...configFile(runner, { gate: false }) }))
        files[`packages/${name}/${file}`] = text;
    }
    const p = windowsProject('jest30', files, { gate: false });
    const first = await expectEnd(p.cmd('npx qmexpect run --script test'), 1, 'RED: 2 unexpected failures');
    await expectEnd(p.cmd(printed(first, 'accept')), 0, 'packages/b/x.test.js > old');
    await expectEnd(p.cmd('npx qmexpect run --script test'), 0, '2 known failures');
  });

  test('summarize and accept expand a glob, which cmd.exe does not', async () => {
    const p = windowsProject('jest30', {
      'all runs/1.jsonl': resultsFile({ 'a.test.js > t': 'FAIL' }),
      'all runs/2.jsonl': resultsFile({ 'b.test.js > t': 'ERROR' }),
    });
    const red = await expectEnd(p.cmd('npx qmexpect summarize "all runs/*.jsonl"'), 1, 'RED: 2 unexpected failures');
    await expectEnd(p.cmd(printed(red, 'accept')), 0, '2 added');
    await expectEnd(p.cmd(String.raw`npx qmexpect summarize "all runs\*.jsonl"`), 0, '2 known failures');
    await expectEnd(p.cmd('npx qmexpect summarize none/*.jsonl'), 2, '*.jsonl: There is no such file');
  });

  test('accept waits for a program that holds the list open for a moment', async () => {
    const p = windowsProject('jest30', {
      'run.jsonl': resultsFile({ 'a.test.js > t': 'FAIL' }),
      [EXPECTATIONS]: '# ours\r\n',
      // It lets go only once a rename has been refused.
      'hold.cjs': `const fs = require('fs'), { renameSync } = fs, held = fs.openSync('${EXPECTATIONS}');
        fs.renameSync = (...args) => {
          try { renameSync(...args); } catch (error) { console.log('refused'); fs.closeSync(held); throw error; }
        };
        require('module').syncBuiltinESMExports();`,
    });
    const accept = String.raw`node -r ./hold.cjs ..\node_modules\qmexpect\dist\esm\cli.js accept run.jsonl`;
    await expectEnd(p.cmd(accept), 0, 'refused');
    expect(p.read()).toMatch(/^# ours\r\nFAIL +a\.test\.js > t\r\n$/);
  });
});
