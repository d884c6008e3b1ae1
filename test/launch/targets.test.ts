import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readTargets } from '../../src/run/targets/read.js';
import { describeOn, testOn } from '../support/each-runner.js';
import { lacking } from '../support/lacking.js';
import { BOTH_RUNNERS, EXPECTATIONS } from '../support/project.js';
import { NOTE, plain, ROUNDS, SAMPLE } from './sample.js';
import { SSHD, startSshd } from './sshd.js';

const ODD = `it's a "b" $HOME; \`c\``;
const quoted = (text) => `"${text.replace(/["\\]/g, '\\$&')}"`;
const program = (p) => `qmexpect=${quoted(`'${p.node}' '${p.cliPath}'`)}`;
const targetsOf = (p) => Object.values(p.results()).map(({ annotations }) => annotations['qmtest.target']);

describe('a targets file', () => {
  const read = (text) => readTargets(plain('vitest4', { targets: text }).path('targets'), '/project');

  test("may be QMTest's XML", async () => {
    expect(await readTargets('test/launch/targets.xml', '/project')).toEqual([
      {
        name: 'builder1',
        processes: 2,
        command: ['ssh', 'builder1', 'cd -- /srv/app && exec npx --no-install --offline qmexpect target'],
      },
      { name: 'here', processes: 2 },
    ]);
  });

  test('may hold descriptors, however it was saved', async () => {
    const text = `\ufeff# two\r\nlocal\r\n\r\n\tcommand(launcher="docker exec -i 'my box'", qmexpect=q, processes=3)\r\n`;
    expect(await read(Buffer.from(text, 'utf16le'))).toEqual([
      { name: 'target-1' },
      { name: 'target-2', processes: 3, command: ['docker', 'exec', '-i', 'my box', 'sh', '-c', 'exec q target'] },
    ]);
  });

  test.each([
    ['# none\n', /targets: The file names no target/],
    ['local\nshh(host=a)', /targets:2: .* Did you mean 'ssh'/],
    ['ssh(hots=a)', /targets:1: .* Did you mean 'host'/],
    ['ssh(host="-v")', /targets:1: .* name of a host/],
    ['command(name=a)', /targets:1: The target needs a 'launcher'/],
    ['command(launcher="a \'b")', /targets:1: .* quote is not closed/],
    ['local(name=a)\nlocal(name=a)', /targets:2: There is already/],
    ['<results/>', /targets:1: .* where 'targets' belongs/],
    [
      '<targets>\n<extension class="local"><argument name="processes"><set/></argument></extension></targets>',
      /targets:2: /,
    ],
  ])('%j is refused with its line', async (text, problem) => {
    await expect(read(text)).rejects.toThrow(problem);
  });
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  test('each target runs one shard, even an empty one, and the results come back as one run', async () => {
    const p = plain(runner, {
      ...SAMPLE,
      [EXPECTATIONS]: `FAIL(target=a|b|c)  ${ROUNDS}\n`,
      targets: 'local(name=a, processes=1)\ncommand(name=b, launcher=env)\nlocal(name=c)\n',
    });
    mkdirSync(p.path('node_modules/.bin'), { recursive: true });
    symlinkSync(p.cliPath, p.path('node_modules/.bin/qmexpect'));
    const { code, stdout, stderr } = await p.cli(['run', '-T', 'targets']);
    expect(code).toBe(0);
    expect(p.ran().sort()).toEqual(['adds', 'empties', 'fetches', 'rounds']);
    expect(new Set(targetsOf(p))).toEqual(new Set(['a', 'b']));
    expect(stderr).toMatch(/^\[b\] .*passed/m);
    expect((await p.cli(['summarize'])).stdout).toBe(stdout);
  });

  test('a SKIP entry holds on the target that it names, and on no other', { tags: ['either'] }, async () => {
    const p = plain(runner, {
      'a.test.js': `test('hangs', () => { for (;;); }); test('runs', () => {});`,
      [EXPECTATIONS]: 'SKIP(target=box) a.test.js > hangs\nSKIP(target=local) a.test.js > runs\n',
      targets: 'local(name=box)',
    });
    expect((await p.cli(['run', '-T', 'targets'])).code).toBe(0);
    expect(p.outcomes()).toEqual({ 'a.test.js > hangs': 'UNTESTED', 'a.test.js > runs': 'PASS' });
  });

  test('a target that dies, or says nothing, makes the run red and is named', { tags: ['either'] }, async () => {
    const p = plain(runner, {
      'a.test.js': `test('passes', () => {});`,
      targets:
        'local\ncommand(name=dead, launcher=false)\ncommand(name=mute, launcher=true)\ncommand(name=lost, launcher=./none)',
    });
    const { code, stdout } = await p.cli(['run', '--targets', 'targets']);
    expect(stdout.match(/(?<=RED: Target ')\w+/g)).toEqual(['dead', 'mute', 'lost']);
    expect(code).toBe(1);
    expect(p.outcomes()).toEqual({ 'a.test.js > passes': 'PASS' });
    expect((await p.cli(['summarize'])).code).toBe(1);
  });

  test('files that fall between differing checkouts make the run red', { tags: ['either'] }, async () => {
    const passes = `test('passes', () => {});`;
    const p = plain(runner, { 'a.test.js': passes, 'b.test.js': passes });
    const bare = plain(runner, {});
    p.write({ targets: `local\ncommand(launcher=env, directory=${quoted(bare.dir)}, ${program(p)})` });
    expect(await p.cli(['run', '-T', 'targets'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('No target ran 1'),
    });
  });
});

const overSsh = existsSync(SSHD) ? describe : (title) => lacking(title, `${SSHD} is not installed`);

overSsh('over ssh', { tags: ['more'] }, () => {
  let sshd;
  beforeAll(async () => {
    sshd = await startSshd();
  });
  afterAll(() => sshd?.stop());

  /** A project, and its copy in a folder with an awkward name as the only target. */
  function remote(runner, files) {
    const p = plain(runner, files);
    const there = `${p.dir} ${ODD}`;
    cpSync(p.dir, there, { recursive: true });
    const client = `arguments=${quoted(`-F '${sshd.config}'`)}`;
    p.write({ targets: `ssh(name=far, host=127.0.0.1, ${client}, directory=${quoted(there)}, ${program(p)})` });
    return { p, there };
  }

  testOn(BOTH_RUNNERS)('%s: arguments, context, expectations and rechecks arrive whole', async (runner) => {
    const { p, there } = remote(runner, {
      'a.test.js': `${NOTE} const { context } = require('qmexpect/context');
        test(${JSON.stringify(`it's "chosen" too`)}, () => {
          const first = !require('node:fs').existsSync('ran.txt');
          note('ran');
          expect([first, context.odd]).toEqual([false, ${JSON.stringify(ODD)}]);
        });
        test(${JSON.stringify(`it's "chosen" but hangs`)}, () => { throw new Error('ran'); });
        test('other', () => { throw new Error('ran'); });`,
    });
    p.write({ 'only-here.txt': `SKIP  a.test.js > * hangs\n` });
    const flags = ['-T', 'targets', '-c', `odd=${ODD}`, '-O', 'only-here.txt', '--recheck', '1'];
    const { code, output } = await p.cli(['run', ...flags, '--', '-t', `it's "chosen"`]);
    expect(output).toContain('PASS, flaky');
    expect(code).toBe(0);
    expect(targetsOf(p)).toEqual(['far', 'far', 'far']);
    expect(p.exists('ran.txt')).toBe(false);
    expect(existsSync(`${there}/ran.txt`)).toBe(true);
  });

  test('a signal stops the runner on the target', async () => {
    const { p } = remote('jest30', {
      'a.test.js': `test('hangs', async () => { process.stderr.write('pid ' + process.pid + ' under way\\n'); await new Promise((go) => setTimeout(go, 90000)); }, 99000);`,
    });
    const running = p.cli(['run', '-T', 'targets']);
    const [, pid] = /pid (\d+)/.exec(await running.printed('under way'));
    running.child.kill('SIGINT');
    expect(await running).toMatchObject({ code: 130, stdout: expect.stringContaining("Target 'far'") });
    await expect.poll(() => existsSync(`/proc/${pid}/cwd`), { timeout: 30_000 }).toBe(false);
  });
});
