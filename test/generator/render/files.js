import { isVitest } from '../model/features.js';
import { jestFiles } from './jest-config.js';
import { TestFile } from './test-file.js';
import { vitestFiles } from './vitest-config.js';

function entryLine({ outcomes, id, conditions, expired }) {
  const attributes = [...conditions.map((pair) => pair.join('=')), ...(expired ? ['until=2001-01-01'] : [])];
  return `${outcomes.join('|')}${attributes.length > 0 ? `(${attributes.join(', ')})` : ''}  ${id}\n`;
}

function snapshotFile(runner, keys) {
  const link = runner === 'jest29' ? 'https://goo.gl/fbAQLP' : 'https://jestjs.io/docs/snapshot-testing';
  const head = isVitest(runner) ? '// Vitest Snapshot v1' : `// Jest Snapshot v1, ${link}`;
  return `${head}\n${keys.map((key) => `\nexports[\`${key}\`] = \`1\`;\n`).join('')}`;
}

/** The text of each file of a trial, by its path. */
export function filesOf(trial) {
  const files = {
    'package.json': '{ "private": true }\n',
    ...(isVitest(trial.runner) ? vitestFiles : jestFiles)(trial),
  };
  if (trial.way !== 'none')
    files['test-expectations.txt'] = trial.projects.flatMap(({ entries }) => entries.map(entryLine)).join('');
  for (const project of trial.projects) {
    for (const file of project.files) {
      const rendered = new TestFile(trial, file, project.name + file.name[0]);
      files[`${project.name}/${file.name}`] = rendered.source();
      if (rendered.snapshots.length > 0)
        files[`${project.name}/__snapshots__/${file.name}.snap`] = snapshotFile(trial.runner, rendered.snapshots);
    }
  }
  return files;
}
