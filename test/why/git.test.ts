import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openRepository } from '../../src/why/repository.js';
import { WORKING_TREE } from '../../src/why/search/trial.js';
import { lockCovers } from '../../src/why/worktree/locks.js';
import { Worktree } from '../../src/why/worktree/worktree.js';
import { repository } from './repository.js';

beforeEach(() => {
  for (const name of ['GITHUB_BASE_REF', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME', 'CI_DEFAULT_BRANCH'])
    vi.stubEnv(name, '');
});
afterEach(() => vi.unstubAllEnvs());

test('the search starts at the merge base, or on the default branch where the expectations last changed', async () => {
  const p = repository('jest30');
  const since = async (given = '') => (await openRepository(p.dir, given, '')).history.line[0];
  const first = p.commit('Start');
  p.commit('Go on');
  expect(await since()).toBe(first);
  const listed = p.commit('List', { 'test/test-expectations.txt': '' });
  const fork = p.commit('Go on');
  expect(await since()).toBe(listed);

  p.git('checkout', '-q', '-b', 'topic');
  const own = p.commit('Work');
  p.git('checkout', '-q', 'main');
  p.git('update-ref', 'refs/remotes/origin/main', p.commit('Move on'));
  p.git('checkout', '-q', 'topic');
  expect(await since()).toEqual(fork);
  expect(await since('main')).toEqual(fork);
  expect(await since('HEAD~2')).toEqual(listed);

  // As CI has it.
  p.git('checkout', '-q', '--detach');
  p.git('branch', '-D', 'main', 'topic');
  expect(await since()).toBe(fork);
  p.git('update-ref', 'refs/remotes/origin/release/2', first);
  vi.stubEnv('GITHUB_BASE_REF', 'release/2');
  expect(await since()).toBe(first);
  p.git('update-ref', 'refs/remotes/origin/release/2', own);
  expect(await since()).toBe(listed);
});

test("a worktree has the commit's files and submodules, and of today's only what it borrows", async () => {
  const inner = repository('jest30');
  const pinned = inner.commit('Start', { part: 'old' });
  inner.commit('Go on', { part: 'new' });
  const p = repository('jest30', { edited: 'old', removed: 'old' });
  p.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', inner.dir, 'sub');
  p.git('-C', 'sub', 'checkout', '-q', pinned);
  const commit = p.commit('Start');
  p.git('-C', 'sub', 'checkout', '-q', 'main');
  p.commit('Go on');
  p.write({ edited: 'new', removed: null, 'loose file': 'new', '.env': 'new', 'dist/a.js': 'new' });

  const worktree = new Worktree(await openRepository(p.dir, '', ''), p.dir);
  onTestFinished(() => worktree.remove());
  const contents = async (place) => {
    worktree.checkOut(place);
    return ['sub/part', 'edited', 'removed', '.env', 'loose file', 'dist/a.js']
      .map((name) => join(worktree.top, name))
      .map((path) => (existsSync(path) ? readFileSync(path, 'utf8') : '-'))
      .join(' ');
  };
  expect(await contents({ commit, borrowing: 'built' })).toBe('old old old new new new');
  expect(await contents({ commit: WORKING_TREE, borrowing: 'data' })).toBe('new new - new new -');
  expect(await contents({ commit, borrowing: 'data' })).toBe('old old old new - -');
  expect(p.git('-C', worktree.top, 'rev-parse', 'HEAD')).toBe(commit);
});

describe("today's packages serve an old commit", () => {
  const npm = (versions) =>
    JSON.stringify({
      packages: Object.fromEntries(Object.entries(versions).map(([path, version]) => [path, { version }])),
    });
  const [A, B] = ['node_modules/a', 'node_modules/b'];

  test.for([
    ['if a package was added', { [A]: '1', [B]: '1', 'node_modules/c': '1', [`node_modules/c/${B}`]: '2' }, true],
    ["if the project's own version changed", { '': '2', [A]: '1', [B]: '1' }, true],
    ['not if one was updated', { [A]: '2', [B]: '1' }, false],
    ['not if one was removed', { [A]: '1' }, false],
    ['not if a second copy hides one', { [A]: '1', [B]: '1', [`${A}/${B}`]: '2' }, false],
    ['not if a workspace has its own copy', { [A]: '1', [B]: '1', app: '1', [`app/${B}`]: '2' }, false],
  ])('%s', ([, today, covers]) => {
    expect(lockCovers(npm(today), npm({ '': '1', [A]: '1', [B]: '1', 'node_modules/qmexpect': '0' }))).toBe(covers);
  });

  test('as Yarn and pnpm lock them', () => {
    const old = 'a@^1:\n  version "1"\n\nb@^1:\n  version "2"\n';
    expect(lockCovers(`# new\n${old}\nc@^1:\n  version "1"\n`.replaceAll('\n', '\r\n'), old)).toBe(true);
    expect(lockCovers('a@^1:\n  version "2"\n\nb@^1:\n  version "1"\n', old)).toBe(false);
  });
});
