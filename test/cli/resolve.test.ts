import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';

const BASE = '# qmexpect 1\nFAIL  a.js > 1\nFAIL  a.js > 2\nFAIL  a.js > 3\n';
const MERGED = '# qmexpect 1\nFAIL  a.js > 3\n';

/** A repository on `main`, where that and the branch `other` have each fixed one test. `more` goes into each side's commit. */
function twoBranches(list = EXPECTATIONS, more = () => ({})) {
  const p = project('jest30', { [list]: BASE });
  const git = (line) =>
    spawnSync('sh', ['-c', line.replaceAll('git ', 'git -c user.name=t -c user.email=t@example.com ')], {
      cwd: p.dir,
      encoding: 'utf8',
    });
  git('git init -qb main; git add .; git commit -qm start; git checkout -qb other');
  p.write({ [list]: BASE.replace('FAIL  a.js > 1\n', ''), ...more('other') });
  git('git add .; git commit -qm one; git checkout -q main');
  p.write({ [list]: BASE.replace('FAIL  a.js > 2\n', ''), ...more('main') });
  git('git add .; git commit -qm two');
  return { ...p, git };
}

test.each(['merge', 'rebase', 'cherry-pick'])('it ends the conflict of a %s, which can then go on', async (command) => {
  const p = twoBranches();
  expect(p.git(`git ${command} other`).status).toBe(1);
  expect((await p.cli(['lint'])).stdout).toContain('qmexpect resolve');
  expect(await p.cli(['resolve'])).toMatchObject({ code: 0, stdout: expect.stringContaining('with 1 entry') });
  expect(p.git(`GIT_EDITOR=true git ${command} --continue`).status).toBe(0);
  expect(p.read()).toBe(MERGED);
  expect((await p.cli(['resolve'])).stdout).toBe('No list is in conflict.\n');
});

test('it finds a list of another name in a folder, and leaves other files in conflict, package.json too', async () => {
  const p = twoBranches('ci/known.txt', (side) => ({ 'package.json': `{ "name": "${side}" }` }));
  p.git('git merge other');
  expect((await p.cli(['resolve'])).code).toBe(0);
  expect(p.read('ci/known.txt')).toBe(MERGED);
  expect(p.git('git diff --name-only --diff-filter=U').stdout).toBe('package.json\n');
});

test.each(['merge', 'diff3'])(
  'it ends a conflict of branches that have merged each other, in the style %s',
  async (style) => {
    const p = twoBranches();
    p.git(`git config merge.conflictStyle ${style}; git branch before`);
    for (const [branch, merged, added] of [
      ['main', 'other', '4'],
      ['other', 'before', '5'],
    ]) {
      p.git(`git checkout -q ${branch}; git merge ${merged}`);
      p.write({ [EXPECTATIONS]: `${MERGED}FAIL  a.js > ${added}\n` });
      p.git('git commit -qam merged');
    }
    expect(p.git(`git merge main; git cat-file blob :1:${EXPECTATIONS}`).stdout).toContain('<<<<<<<');
    expect((await p.cli(['resolve'])).code).toBe(0);
    expect(p.read()).toBe(`${MERGED}FAIL  a.js > 4\nFAIL  a.js > 5\n`);
  },
);

test('it keeps the line ends of the checkout, where git has others', async () => {
  const p = twoBranches();
  p.git('git config core.autocrlf true; git merge other');
  await p.cli(['resolve']);
  expect(p.read()).toBe(MERGED.replaceAll('\n', '\r\n'));
});

test('a list that is a link to the one in conflict is resolved once', async () => {
  const p = twoBranches('ci/known.txt');
  p.git(`ln -s ci/known.txt ${EXPECTATIONS}; git merge other`);
  expect((await p.cli(['resolve'])).code).toBe(0);
  expect(p.read()).toBe(MERGED);
});

test('it does not bring back a line that was deleted by hand since the conflict', async () => {
  const p = twoBranches();
  p.git('git merge other');
  const edited = p.read().replace('FAIL  a.js > 3\n', '');
  expect((await p.write({ [EXPECTATIONS]: edited }).cli(['resolve'])).code).toBe(2);
  expect(p.read()).toBe(edited);
});

test('a slip on one side is named, with a way out', async () => {
  const p = twoBranches(EXPECTATIONS, (side) => side === 'other' && { [EXPECTATIONS]: 'FIAL  a.js > 9\n' });
  p.git('git merge other');
  expect((await p.cli(['resolve'])).stderr).toMatch(/\(theirs\):1: Found 'FIAL'[^]*in an editor/);
});

test.each([
  ['a reason', 'FAIL(sig=t000001)  a.js > old > t  # why\n', 'FAIL(sig=t000001)   a.js > new > t  # why\n'],
  ['a fix', '', ''],
])('%s on one side follows a suite that the other has renamed', async (_, theirs, merged) => {
  const base = 'FAIL(sig=t000001)  a.js > old > t\n';
  const p = project('jest30', { base, ours: base.replace('old', 'new'), theirs });
  await p.cli(['resolve', 'base', 'ours', 'theirs']);
  expect(p.read('ours')).toBe(merged);
});

test('with three operands it is a merge driver', () => {
  const p = twoBranches();
  p.write({ '.git/info/attributes': `${EXPECTATIONS} merge=qmexpect\n` });
  expect(
    p.git(`git -c merge.qmexpect.driver='${p.node} ${p.cliPath} resolve %O %A %B' merge other -m merged`).status,
  ).toBe(0);
  expect(p.read()).toBe(MERGED);
});

test('a file that was added with its markers is still merged three ways', async () => {
  const p = twoBranches();
  p.git('git merge other; git add .');
  await p.cli(['resolve']);
  expect(p.read()).toBe(MERGED);
});

test('with only the markers left it keeps both sides, and says that entries may be back', async () => {
  const p = project('jest30', {
    [EXPECTATIONS]: '<<<<<<< HEAD\nFAIL a.js > 1\n=======\nFAIL a.js > 2\n>>>>>>> other\n',
  });
  expect((await p.cli(['resolve'])).stdout).toContain('may be back');
  expect(p.read()).toBe('FAIL a.js > 1\nFAIL a.js > 2\n');
});

test('what a person has typed since the conflict is not written over', async () => {
  const p = twoBranches();
  p.git('git merge other');
  const edited = `${p.read()}FAIL  a.js > 9  # mine\n`;
  p.write({ [EXPECTATIONS]: edited });
  expect(await p.cli(['resolve'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/test-expectations.txt:8: The file was edited/),
  });
  expect(p.read()).toBe(edited);
});
