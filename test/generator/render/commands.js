import { isVitest } from '../model/features.js';

function runnerFlags({ runner, filter, filterBy, way, shuffle, bail, workers = 1, ci }) {
  const vitest = isVitest(runner);
  const leavingOut = vitest ? '--exclude=**/b.test.js' : '--testPathIgnorePatterns=b.test.js';
  const filters = {
    title: ['-t', 'adds'],
    file: filterBy === 'id' && way === 'run' ? [] : [filterBy === 'flag' ? leavingOut : 'a.test.js'],
    project: [vitest ? '--project=one' : '--selectProjects=one'],
  };
  const shuffled = vitest
    ? ['--sequence.shuffle.tests', `--sequence.seed=${shuffle}`]
    : ['--randomize', `--seed=${shuffle}`];
  return [
    ...(filters[filter] ?? []),
    ...(shuffle ? shuffled : []),
    ...(bail ? ['--bail=1'] : []),
    ...(ci && !vitest ? ['--ci'] : []),
    `--maxWorkers=${workers}`,
  ];
}

/** The script that `--script` runs. Its last step leaves a file, as a deploy would. */
export const scriptOf = ({ runner }) => `${isVitest(runner) ? 'vitest run' : 'jest'} && touch deployed`;

/** The commands of one run: one, or one for each shard. Each is a program's name and its arguments. */
export function commandsOf(trial) {
  const shards = trial.shards && trial.way !== 'none' ? [['--shard=1/2'], ['--shard=2/2']] : [[]];
  return shards.map((shard) => {
    const flags = [...runnerFlags(trial), ...shard];
    const own = [
      trial.recheck && '--recheck=1',
      trial.script && '--script=test',
      trial.targets && '--targets=targets.txt',
      trial.filterBy === 'id' && 'p0/a.test.js',
    ];
    if (trial.way === 'run') return ['qmexpect', 'run', ...own.filter(Boolean), '--', ...flags];
    return isVitest(trial.runner) ? ['vitest', 'run', ...flags] : ['jest', ...flags];
  });
}
