/** The GitHub workflows in the docs, as GitHub would read them. `recipes.test.ts` runs their commands. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { lacking } from '../support/lacking.js';
import { evaluate, snippet } from './workflow.js';

const actionlint = (input) => spawnSync('actionlint', ['-'], { input, encoding: 'utf8' });
const LINT = 'actionlint finds nothing in any workflow';

if (actionlint('').error) lacking(LINT, 'actionlint is not installed');
else
  test(LINT, { tags: ['more'] }, () => {
    const blocks = ['README.md', ...globSync('docs/**/*.md')].flatMap((page) =>
      Array.from(readFileSync(page, 'utf8').matchAll(/^```yaml\n([^]*?)^```/gm), ([, block]) => block),
    );
    const own = globSync('.github/workflows/*.yml').map((path) => readFileSync(path, 'utf8'));
    const workflows = [...blocks.filter((block) => parse(block).jobs), ...own];
    expect(workflows).toHaveLength(5);
    for (const workflow of workflows) expect(actionlint(workflow).stdout).toBe('');
    expect(actionlint(workflows[0].replace('runs-on', 'run-on')).status).toBe(1);
  });

const APPROVAL = { name: 'allow-growth' };
const PULL = { base: { sha: 'base' }, labels: [APPROVAL] };
const onPull = (action, label) => ['pull_request', { action, label, pull_request: PULL }];

test.each([
  ['the label is added', onPull('labeled', APPROVAL), { allowed: true, restores: 'base' }],
  ['more is pushed under the label', onPull('synchronize'), { allowed: false, restores: 'base' }],
  ['another label is added beside it', onPull('labeled', { name: 'bug' }), { allowed: false, restores: 'base' }],
  ['the label is removed', onPull('unlabeled', APPROVAL), { allowed: false, restores: 'base' }],
  ['the pull request is reopened', onPull('reopened'), { allowed: false, restores: 'base' }],
  [
    'it enters a merge queue',
    ['merge_group', { merge_group: { base_sha: 'parent' } }],
    { allowed: true, restores: 'parent' },
  ],
  ['main gets a push', ['push', {}], { allowed: false, restores: 'head', saves: true }],
])('the required check, when %s', (_, [event_name, event], { allowed, restores, saves = false }) => {
  const { on, jobs } = parse(snippet('required-check', 'On GitHub'));
  const [restore, check, save] = jobs['qmexpect-check'].steps.slice(-3);
  const valueOf = (text) => evaluate(text, { github: { event_name, event, sha: 'head' } });
  expect(on).toHaveProperty(event_name);
  expect({ allowed: valueOf(check.env.ALLOWED), restores: valueOf(restore.with.key), saves: valueOf(save.if) }).toEqual(
    {
      allowed: String(allowed),
      restores: `qmexpect-${restores}`,
      saves: String(saves),
    },
  );
});
