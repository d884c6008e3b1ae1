import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, lstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { project } from '../support/project.js';
import { cleanEnv } from '../support/start.js';

const WHO = { GIT_AUTHOR_NAME: 'a', GIT_AUTHOR_EMAIL: 'a@example.com' };
const ENV = cleanEnv({
  ...WHO,
  GIT_COMMITTER_NAME: 'a',
  GIT_COMMITTER_EMAIL: 'a@example.com',
  GIT_CONFIG_GLOBAL: '/dev/null',
});

/** A project in a repository of its own, on the branch `main`. */
export function repository(runner, files = {}, options = {}) {
  const p = project(runner, { '.gitignore': '.cache\nnode_modules\n.env\ndist\n', ...files }, options);
  const git = (...args) => execFileSync('git', args, { cwd: p.dir, env: ENV, encoding: 'utf8', stdio: 'pipe' }).trim();
  const temporary = mkdtempSync(join(dirname(p.dir), 'temporary-'));
  git('init', '-q', '-b', 'main');
  return Object.assign(p, {
    git,
    temporary,
    /** Writes the files, commits everything, and returns the hash. */
    commit(subject, more = {}) {
      p.write(more);
      git('add', '-A');
      git('commit', '-q', '--allow-empty', '-m', subject);
      return git('rev-parse', 'HEAD');
    },
    /** The diagnoses by id. */
    async why(args = [], { env, ...how } = {}) {
      const { code, stdout, output } = await p.cli(['why', '--json', ...args], {
        ...how,
        env: { TMPDIR: temporary, ...env },
      });
      expect(code, output).toBe(0);
      return Object.fromEntries(JSON.parse(stdout).diagnoses.map((diagnosis) => [diagnosis.id, diagnosis]));
    },
    /** Our own folders that are left in the folder for temporary files. */
    leftovers: () => readdirSync(temporary).filter((name) => name.startsWith('qmexpect-')),
    /** Every file with its content, `.git` included. Only the runners' caches of transformed code are left out. */
    everything: () =>
      Object.fromEntries(
        readdirSync(p.dir, { recursive: true })
          .filter(
            (name) => lstatSync(p.path(name)).isFile() && !/jest-transform-cache|haste-map|\.vitest-cache/.test(name),
          )
          .map((name) => [name, readFileSync(p.path(name), 'latin1')]),
      ),
  });
}

/** Source text that reads a file beside the test, under either runner. */
export const reads = (name) => `require('node:fs').readFileSync('${name}', 'utf8')`;
export const expects = (title, name, value) => `test('${title}', () => expect(${reads(name)}).toBe('${value}'));\n`;
