import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { openRepository } from '../../src/why/repository.js';
import { neededInstall } from '../../src/why/worktree/install.js';
import { Worktree } from '../../src/why/worktree/worktree.js';
import { EXPECTATIONS, oneWorker, project } from '../support/project.js';
import { expects, reads, repository } from './repository.js';

const JEST = 'jest30';
const T = 'a.test.js > t';
const THROWS_OR_FAILS = `test('t', () => { const value = ${reads('value')}; if (value === 'old') throw new Error('old'); expect(value).toBe('good'); });`;

describe('why, where the list changes often', { timeout: 600_000, tags: ['more'] }, () => {
  test('looks back past the commits that changed the list', async () => {
    const p = repository(JEST, { value: 'good', 'a.test.js': expects('t', 'value', 'good'), [EXPECTATIONS]: '# 1\n' });
    p.commit('Start');
    p.commit('Go on');
    const commit = p.commit('Break it, and prune', { value: 'bad', [EXPECTATIONS]: '# 2\n' });
    p.commit('Prune more', { [EXPECTATIONS]: '# 3\n' });
    await p.run();
    expect((await p.why())[T]).toMatchObject({ kind: 'commit', commit });
  });

  test('finds what turned a listed ERROR into a FAIL, and knows that it is listed', async () => {
    const p = repository(JEST, { value: 'old', 'a.test.js': THROWS_OR_FAILS, [EXPECTATIONS]: `ERROR ${T}\n` });
    p.commit('Start');
    expect((await p.why([T]))[T]).toMatchObject({
      kind: 'older',
      next: expect.stringContaining('make it pass'),
      evidence: expect.arrayContaining([`It is listed in ${EXPECTATIONS}.`]),
    });
    await p.write({ value: 'bad' }).run();
    expect((await p.why())[T]).toMatchObject({ kind: 'uncommitted', files: ['value'] });
  });

  test('the line that it prints for a flake does not excuse a hook', async () => {
    const flake = `test('t', () => { require('node:fs').appendFileSync('count', 'x'); if (${reads('count')}.length % 2) throw new Error('odd'); });`;
    const p = project(JEST, { 'a.test.js': flake }, { config: oneWorker(JEST) });
    const [{ line }] = JSON.parse((await p.cli(['why', '--json', T])).stdout).diagnoses;
    expect((await p.write({ [EXPECTATIONS]: line, count: '' }).run()).code).toBe(0);
    p.write({ count: 'x', 'a.test.js': `${flake} afterEach(() => { throw new Error('hook'); });` });
    expect((await p.run()).code).toBe(1);
  });
});

describe('a worktree', () => {
  async function checkedOut(p, commit, look) {
    const opened = await openRepository(p.dir, '', '');
    const worktree = new Worktree(opened, p.dir);
    try {
      worktree.checkOut({ commit, borrowing: 'data' });
      return look(worktree.top, opened);
    } finally {
      worktree.remove();
    }
  }
  const install = (top, opened) => neededInstall(opened, '', top)?.command.slice(0, 2);
  const lock = (version) => JSON.stringify({ packages: { 'node_modules/x': { version } } });

  test("installs where only the patches differ from today's", async () => {
    const p = repository(JEST, { 'package-lock.json': lock('1'), 'patches/x+1.patch': 'old' });
    const [old, now] = [p.commit('Start'), p.commit('Patch', { 'patches/x+1.patch': 'new' })];
    expect(await checkedOut(p, old, install)).toEqual(['npm', 'ci']);
    expect(await checkedOut(p, now, install)).toBeUndefined();
  });

  test('goes by the lock file of the manager that installed the project', async () => {
    const p = repository(JEST, {
      'package-lock.json': lock('1'),
      'pnpm-lock.yaml': '',
      'node_modules/.package-lock.json': '',
    });
    const old = p.commit('Start');
    p.commit('Bump', { 'package-lock.json': lock('2') });
    expect(await checkedOut(p, old, install)).toEqual(['npm', 'ci']);
  });

  test('has the tags, and starts no hook that the config declares', async () => {
    const p = repository(JEST);
    const commit = p.commit('Start');
    p.git('tag', '-a', '-m', 'One', 'v1');
    p.git('config', 'hook.mark.command', `touch '${p.path('hooked')}' #`);
    p.git('config', 'hook.mark.event', 'post-index-change');
    const described = await checkedOut(p, commit, (cwd) =>
      execFileSync('git', ['describe', '--tags'], { cwd }).toString(),
    );
    expect(described).toBe('v1\n');
    expect(p.exists('hooked')).toBe(false);
  });

  test('names a submodule that lacks the commit', async () => {
    const p = repository(JEST);
    p.git('init', '-q', 'sub');
    p.write({ '.gitmodules': '' }).git('update-index', '--add', '--cacheinfo', `160000,${'a'.repeat(40)},sub`);
    p.git('add', '.gitmodules');
    p.git('commit', '-qm', 'Pin');
    await expect(checkedOut(p, p.git('rev-parse', 'HEAD'), () => {})).rejects.toThrow('git -C sub fetch --unshallow');
  });
});
