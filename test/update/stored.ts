import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { judgeRuns } from '../../src/report/run.js';
import { loadExpectations } from '../../src/project/rules.js';
import { openStoredRuns } from '../../src/project/stored-runs.js';
import { planAccept, planPrune, saveUpdate } from '../../src/project/update.js';
import { resultsFile } from '../support/runs.js';

export const LIST = 'test-expectations.txt';

/**
 * A folder with a list and other files, to judge and update within this process. A run is `[tests, options]`, as
 * `resultsFile` takes them. `inside` is the root of the project, if that lies below the folder.
 */
export function folderWith(list, files = { 'a.js': '' }, inside = '') {
  const top = mkdtempSync(join(tmpdir(), 'qmexpect-stored-'));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const root = join(top, inside);
  const write = (name, text) => {
    mkdirSync(dirname(join(top, name)), { recursive: true });
    writeFileSync(join(top, name), text);
    return join(top, name);
  };
  for (const [name, text] of Object.entries({ ...files, ...(list !== undefined && { [LIST]: list }) }))
    write(name, text);
  const open = (runs) =>
    openStoredRuns(
      root,
      runs.map((run, index) => write(`${index}.jsonl`, resultsFile(...run))),
    );
  const read = (name = LIST) => (existsSync(join(top, name)) ? readFileSync(join(top, name), 'utf8') : undefined);
  const lines = (name) =>
    (read(name) ?? '').split('\n').flatMap((line) => (/^\w/.test(line) ? line.replace(/ +/g, ' ') : []));
  const update = (plan) => async (runs, options) => {
    const planned = plan({ root, outcomes: '' }, await open(runs), options);
    await saveUpdate(planned);
    return { ...planned, notes: planned.notes.join('\n'), lines: lines() };
  };
  return {
    root,
    write,
    read,
    lines,
    accept: update(planAccept),
    prune: update(planPrune),
    async judge(runs, baseline) {
      const report = await judgeRuns(await open(runs), {
        root,
        expectations: await loadExpectations(root, '', baseline),
      });
      const said = (list) =>
        list.map(({ message }) => message.replaceAll(/[^\s']*(?=test-expectations)/g, '')).join('\n');
      return { ...report, red: said(report.reasons), said: said(report.notices) };
    },
  };
}
