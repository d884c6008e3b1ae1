import { expect, test } from 'vitest';
import { leftOut } from '../../src/run/command/part.js';

const ALL = ['[one] a.js', '[two] a.js', '[one] b.js'];

test.each([
  ['no choice', {}, {}],
  ['every file', { files: ALL }, {}],
  ['a file in all its projects', { files: ['[one] a.js', '[two] a.js'] }, { someFiles: true }],
  ['a file that only one project has', { files: ['[one] b.js'] }, { someFiles: true }],
  ['a file in one of its projects', { files: ['[one] a.js'] }, { someFiles: true, someProjects: true }],
  [
    'a different test in each project',
    { files: ALL, tests: ['[one] a.js > x', '[two] a.js > y'] },
    { someProjects: true },
  ],
])('what is left out by %s', (_, job, marks) => expect(leftOut(job, ALL)).toEqual(marks));
