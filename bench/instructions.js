// Counts the machine instructions of a whole run with Valgrind. A busy host disturbs that less than the clock.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { commitAll, ORDINARY, writeSuite } from './suites.js';

const SIDES = ['without the gate', 'attached', 'qmexpect run'];
const TARGET = 1.02;

async function count(folder, runner, side) {
  const [cwd, counts] = [join(folder, 'project'), join(folder, 'counts')];
  const own = writeSuite(cwd, runner, ORDINARY);
  commitAll(cwd);
  mkdirSync(counts);
  const command = side === 'qmexpect run' ? ['node_modules/qmexpect/dist/esm/cli.js', 'run'] : own;
  const args = ['--require', resolve('bench/probe.cjs'), ...command];
  const env = { PATH: process.env.PATH, NO_COLOR: '1', ...(side === 'attached' && { SIDE: 'gate' }) };
  const how = { cwd, env, stdio: ['ignore', 'ignore', 'ignore', 'pipe'] };
  // The runner's caches are filled first.
  spawnSync(process.execPath, args, how);
  const tool = ['--tool=cachegrind', '--cache-sim=no', '--trace-children=yes', `--cachegrind-out-file=${counts}/%p`];
  const [code] = await once(spawn('valgrind', [...tool, process.execPath, ...args], how), 'exit');
  if (code !== Number(side === SIDES[0])) throw new Error(`${runner}, ${side}: the run exited with ${code}.`);
  const summaryOf = (name) => Number(/^summary: (\d+)/m.exec(readFileSync(join(counts, name), 'utf8'))[1]);
  return readdirSync(counts).reduce((sum, name) => sum + summaryOf(name), 0);
}

export async function instructions(scratch, runners) {
  const jobs = runners.flatMap((runner) => SIDES.map((side) => ({ runner, side })));
  const queue = jobs.entries();
  const work = async () => {
    for (const [index, job] of queue) job.count = await count(join(scratch, `count-${index}`), job.runner, job.side);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log('\n| Runner | Side | Instructions | Ratio | Target |\n|---|---|---|---|---|');
  for (const { runner, side, count: own } of jobs) {
    const ratio = own / jobs.find((job) => job.runner === runner).count;
    const target = side === SIDES[0] ? '' : `${TARGET}x: ${ratio <= TARGET ? 'met' : 'MISSED'}`;
    console.log(`| ${runner} | ${side} | ${(own / 1e9).toFixed(2)} billion | ${ratio.toFixed(3)}x | ${target} |`);
  }
}
