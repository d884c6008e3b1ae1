/**
 * A trial is what one seed stands for: a runner, its config and command line, and the projects that it runs. That is
 * one project, or a pack of them as the folders of one start.
 */
import { ALL_RUNNERS } from '../../support/start.js';
import { leaveOutUnseen } from '../oracle/limits.js';
import { isVitest } from './features.js';
import { drawProject } from './project.js';
import { random } from './random.js';
import { tidy } from './tidy.js';

const PACK = 12;

function runnerSettings(dice, runner) {
  if (isVitest(runner)) {
    return {
      way: dice.pick(['run', 'plugin', 'reporter']),
      pool: dice.pick([undefined, 'threads', 'threads', 'vmThreads']),
      shared: dice.maybe(0.3),
      external: dice.maybe(0.25),
    };
  }
  return {
    way: dice.pick(['run', 'wrapper', 'reporter']),
    form: dice.maybe(0.5, dice.pick(['function', 'promise', 'preset'])),
  };
}

/** What concerns the whole process, and so could not be laid at the door of one project in a pack. */
function processSettings(dice) {
  return dice.pick([
    { threshold: 'met' },
    { threshold: 'missed', clean: true },
    { objector: true, clean: true },
    { shards: true },
    { shards: true },
    { broken: true },
    { bail: true },
    { filter: 'file' },
    { way: 'run', recheck: true },
    { way: 'run', recheck: true, views: dice.pick(['named', 'unnamed']) },
    {},
    {},
  ]);
}

/** What a team puts around the runner. It has dice of its own, so the rest of a seed does not depend on it. */
function surroundings(dice, trial) {
  const around = {
    failOn: dice.maybe(0.4, {
      verdict: dice.pick(['fixed', 'stale', 'untested', 'flaky', 'all']),
      where: dice.pick(['variable', 'manifest']),
    }),
    leg: dice.maybe(0.4, dice.pick(['pg', 'mysql'])),
    workspace: dice.maybe(0.35),
  };
  if (trial.packed || trial.form || !dice.chance(0.7)) return around;
  const together = trial.shards || trial.threshold || trial.bail || trial.filter === 'project';
  return { ...around, way: 'run', script: dice.maybe(0.7), targets: dice.maybe(together ? 0 : 0.45) };
}

/** A copy of the trial that the oracle can judge. */
export function settled(original) {
  const trial = JSON.parse(JSON.stringify(original));
  tidy(trial);
  for (const project of trial.projects) leaveOutUnseen(trial, project);
  return trial;
}

/** Seeds take the runners in turn, and one turn in three is of packs. */
export function drawTrial(seed) {
  const dice = random(seed);
  const runner = ALL_RUNNERS[seed % ALL_RUNNERS.length];
  const packed = Math.floor(seed / ALL_RUNNERS.length) % 3 === 0;
  const trial = {
    runner,
    packed,
    ...runnerSettings(dice, runner),
    views: dice.maybe(0.25, dice.pick(['named', 'unnamed'])),
    // jsdom takes a second to load for each file.
    environment: dice.maybe(0.2, packed || runner === 'jest29' ? 'custom' : dice.pick(['custom', 'jsdom'])),
    ci: dice.maybe(0.5),
    workers: dice.maybe(0.2, 2),
    shuffle: dice.maybe(0.15, dice.between(1, 999)),
    clean: dice.maybe(0.2),
  };
  trial.filter = dice.maybe(0.15, trial.views === 'named' ? 'project' : 'title');
  trial.recheck = dice.maybe(trial.way === 'run' ? 0.4 : 0);
  if (!packed) Object.assign(trial, processSettings(dice));
  Object.assign(trial, surroundings(random(`${seed}/around`), trial));
  const projects = Array.from({ length: packed ? PACK : 1 }, (_, index) =>
    drawProject(random(`${seed}/${index}`), trial, `p${index}`),
  );
  // Three ways to run only the first file. A flag that leaves nothing out would make a whole run.
  if (trial.filter === 'file' && projects[0].files.length > 1)
    trial.filterBy = random(`${seed}/filter`).pick(['operand', 'flag', 'id']);
  const legDice = random(`${seed}/legs`);
  for (const { conditions } of trial.leg ? projects.flatMap(({ entries }) => entries) : [])
    if (conditions.length === 0 && legDice.chance(0.3)) conditions.push(['database', trial.leg]);
  return settled({ ...trial, projects });
}
