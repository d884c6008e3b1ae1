import { isVitest } from '../model/features.js';
import { scriptOf } from './commands.js';
import { jestFiles } from './jest-config.js';
import { TestFile } from './test-file.js';
import { vitestFiles } from './vitest-config.js';

/** Where the project lies in its folder. In a workspace, the list is at the top. */
export const packageOf = ({ workspace }) => (workspace ? 'packages/app/' : '');

function entryLine(trial, { outcomes, id, conditions, expired }) {
  const attributes = [...conditions.map((pair) => pair.join('=')), ...(expired ? ['until=2001-01-01'] : [])];
  return `${outcomes.join('|')}${attributes.length > 0 ? `(${attributes.join(', ')})` : ''}  ${packageOf(trial)}${id}\n`;
}

function snapshotFile(runner, keys) {
  const link = runner === 'jest29' ? 'https://goo.gl/fbAQLP' : 'https://jestjs.io/docs/snapshot-testing';
  const head = isVitest(runner) ? '// Vitest Snapshot v1' : `// Jest Snapshot v1, ${link}`;
  return `${head}\n${keys.map((key) => `\nexports[\`${key}\`] = \`1\`;\n`).join('')}`;
}

/** The text of each file of a trial, by its path. */
export function filesOf(trial) {
  // A variable is stronger than the manifest, and is not there when the results are read.
  const failOn = trial.failOn && [trial.failOn.where === 'manifest' ? trial.failOn.verdict : 'changed'];
  const qmexpect = { failOn, streams: ['github(annotations=false)', 'html(file=page.html)'] };
  const files = {
    'package.json': JSON.stringify({ private: true, scripts: trial.script && { test: scriptOf(trial) }, qmexpect }),
    ...(trial.targets && { 'targets.txt': 'local\nlocal\n' }),
    ...(isVitest(trial.runner) ? vitestFiles : jestFiles)(trial),
  };
  for (const project of trial.projects) {
    for (const file of project.files) {
      const rendered = new TestFile(trial, file, project.name + file.name[0]);
      files[`${project.name}/${file.name}`] = rendered.source();
      if (rendered.snapshots.length > 0)
        files[`${project.name}/__snapshots__/${file.name}.snap`] = snapshotFile(trial.runner, rendered.snapshots);
    }
  }
  const entries = trial.projects.flatMap((project) => project.entries);
  return {
    ...(trial.workspace && { 'package.json': '{ "workspaces": ["packages/*"] }\n' }),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [packageOf(trial) + name, text])),
    ...(trial.way !== 'none' && { 'test-expectations.txt': entries.map((each) => entryLine(trial, each)).join('') }),
  };
}
