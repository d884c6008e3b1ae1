import { execFileSync } from 'node:child_process';
import { EXPECTATIONS } from '../support/project.js';
import { dayIn } from './support.js';

export function git(project, args, daysAgo = 0) {
  const date = `${dayIn(-daysAgo)}T00:00:00Z`;
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
    cwd: project.dir,
    env: { PATH: process.env.PATH, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    stdio: 'pipe',
  });
}

/** Commits these lines as the expectations, some days ago. */
export function commit(project, daysAgo, lines, file = EXPECTATIONS) {
  if (!project.exists('.git')) git(project, ['init', '--initial-branch=main']);
  project.write({ [file]: `${lines.join('\n')}\n` });
  git(project, ['add', file]);
  git(project, ['commit', '-m', 'Change the expectations'], daysAgo);
}
