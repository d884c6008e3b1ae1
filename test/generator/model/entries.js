/** An entry is `{ outcomes, id, conditions, expired }`, and a condition is `[name, value]`. */
import { isVitest } from './features.js';
import { fileOf, hookId } from './tree.js';

/** What a condition can test, in one of the runner's projects. */
export function factsOf(trial, view) {
  return {
    os: process.platform,
    database: trial.leg,
    runner: isVitest(trial.runner) ? 'vitest' : 'jest',
    project: trial.views === 'named' ? view : undefined,
  };
}

function patternsOver(project, place) {
  const suites = place.around.map(({ stem }) => `${stem} > *`);
  return [`${project.name}/*`, `${fileOf(place).stem} > *`, ...suites, `${place.stem}*`];
}

/** Lists a failure. An entry that is `astray` nearly does. */
export function addEntry(dice, trial, project, { place, id, outcome }, { astray = false } = {}) {
  const { os, runner } = factsOf(trial);
  const entry = { outcomes: [outcome], id, conditions: [] };
  const other = outcome === 'FAIL' ? 'ERROR' : 'FAIL';
  if (place.type === 'test') {
    if (dice.chance(0.2)) entry.id = dice.pick(patternsOver(project, place));
    if (dice.chance(0.25)) entry.outcomes = dice.pick([['SKIP'], ['SKIP'], [outcome, 'PASS'], [outcome, other]]);
  }
  if (dice.chance(0.2))
    entry.conditions.push(
      dice.pick([
        ['os', os],
        ['runner', runner],
      ]),
    );
  if (trial.views === 'named' && dice.chance(trial.clean ? 0 : 0.25))
    entry.conditions.push(['project', dice.pick(['one', 'two'])]);
  if (astray) {
    const miss = dice.pick([
      { outcomes: [other] },
      { expired: true },
      {
        conditions: [
          dice.pick([
            ['os', 'aix'],
            ['database', 'pg'],
            ['project', 'three'],
          ]),
        ],
      },
      { id: place.type === 'test' ? `${place.stem} <9>` : dice.pick(patternsOver(project, place)) },
    ]);
    Object.assign(entry, miss);
  }
  project.entries.push(entry);
}

/** An entry that was written for no failure: fixed, stale, carved out of a pattern, or for a hook that works. */
export function addIdleEntry(dice, trial, project, test) {
  const hook = hookId(dice.pick(test.around), dice.pick(['beforeAll', 'afterAll']));
  const [outcome, id] = dice.pick([
    ['FAIL', `${test.stem} gone`],
    ['FAIL', dice.pick(patternsOver(project, test))],
    ['ERROR', `${fileOf(test).id} > <load>`],
    ['ERROR', hook],
    ['SKIP', test.id],
    ...(trial.clean && test.node.fault ? [] : [[dice.pick(['FAIL', 'PASS']), test.id]]),
  ]);
  project.entries.push({ outcomes: [outcome], id, conditions: [] });
}
