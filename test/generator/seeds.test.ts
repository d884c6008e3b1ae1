import { inject, test } from 'vitest';
import * as check from './check/model.js';
import { tryTrial as tryCheck } from './check/try.js';
import { drawTrial } from './model/trial.js';
import * as playwright from './playwright/model.js';
import { tryTrial as tryPlaywright } from './playwright/try.js';
import { tryTrial } from './run/try.js';
import * as workspace from './workspace/model.js';
import { tryTrial as tryWorkspace } from './workspace/try.js';

/**
 * A pack for each runner, then a run in which no file loads, two forms of Jest's config, a hook of a suite's namesake,
 * a concurrent snapshot under Jest 29, a retry with more errors than the first try, a syntax error that is
 * listed for one project, and some with scripts and targets.
 * scripts/mutate.js names some of them, so a change to what the seeds give must be followed by
 * `npm run mutate generated`.
 */
const SEEDS = [0, 211, 2, 3, 4, 9, 43, 204, 406, 108, 2012, 2283, 1020, 1021, 1022, 1023];

test.concurrent.for(SEEDS.map((seed) => [drawTrial(seed).runner, seed]))(
  '%s keeps the laws on seed %i',
  { tags: ['more'] },
  async ([, seed], { expect }) => {
    const { findings } = await tryTrial(inject('stage'), drawTrial(seed));
    expect(findings).toEqual([]);
  },
);

test.concurrent.for(Array.from({ length: 12 }, (_, seed) => [playwright.drawTrial(seed).runner, seed]))(
  '%s keeps the laws on seed %i',
  { tags: ['more'] },
  async ([, seed], { expect }) => {
    const { findings } = await tryPlaywright(inject('stage'), playwright.drawTrial(seed));
    expect(findings).toEqual([]);
  },
);

test.concurrent.for([0, 1, 2, 3, 4, 5])(
  'a workspace keeps the laws on its own draw %i',
  { tags: ['more'] },
  async (seed, { expect }) => {
    const { findings } = await tryWorkspace(inject('stage'), workspace.drawTrial(seed));
    expect(findings).toEqual([]);
  },
);

test.concurrent.for([0, 1, 2, 3, 4, 5, 6, 7])(
  'check is red exactly for a break, on its own draw %i',
  { tags: ['more'] },
  async (seed, { expect }) => {
    const { findings } = await tryCheck(inject('stage'), check.drawTrial(seed));
    expect(findings).toEqual([]);
  },
);
