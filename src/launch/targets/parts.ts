import type { Job } from '../job.js';
import { localLaunch } from '../local.js';
import { Part } from '../part.js';
import { remoteLaunch } from './remote.js';
import type { Target } from './target.js';

/** Writes whole lines to standard error, each under the target's name. */
function labelled(name: string): (text: string) => void {
  let rest = '';
  const write = (lines: readonly string[]): void =>
    void process.stderr.write(lines.map((line) => `[${name}] ${line}\n`).join(''));
  process.on('exit', () => rest && write([rest]));
  return (text) => {
    const lines = (rest + text).split('\n');
    rest = lines.pop()!;
    write(lines);
  };
}

/** One of the runner's own shards for each target. Which failures are expected is decided here, not there. */
export function partsOn(targets: readonly Target[], job: Job, root: string): Part[] {
  return targets.map(({ name, processes, command }, index) => {
    const shard = { index: index + 1, count: targets.length };
    const own = { ...job, shard, target: name, concurrency: processes, provisional: true };
    return new Part(command ? remoteLaunch(command, root) : localLaunch(root), own, labelled(name));
  });
}
