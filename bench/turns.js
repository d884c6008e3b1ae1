// Times whole runs on a host whose speed drifts: the sides start together, and take short turns on the machine.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { commandOf, rowsOf, sampleOf } from './measure.js';

/** In milliseconds: long enough for the processor's caches to fill again, and shorter than the host's changes of speed. */
const TURN = Number(process.env.TURN ?? 50);

class Run {
  #side;
  #child;
  #exited;
  #output;
  #wall = 0;
  ended = false;

  constructor(side) {
    this.#side = side;
  }

  #start() {
    // It leads a process group, so one signal stops all that it has started.
    this.#child = spawn(...commandOf(this.#side, { detached: true }));
    this.#output = Promise.all(this.#child.stdio.map((pipe) => Promise.resolve(pipe && text(pipe))));
    this.#exited = once(this.#child, 'exit').then(() => (this.ended = true));
  }

  signal(name) {
    if (this.#child && !this.ended) process.kill(-this.#child.pid, name);
  }

  async takeTurn() {
    const started = performance.now();
    if (this.#child) this.signal('SIGCONT');
    else this.#start();
    await Promise.race([this.#exited, sleep(TURN, undefined, { ref: false })]);
    this.signal('SIGSTOP');
    this.#wall += performance.now() - started;
  }

  async sample() {
    return sampleOf(this.#side, this.#wall, { status: this.#child.exitCode, output: await this.#output });
  }
}

async function runTogether(sides) {
  const runs = sides.map((side) => new Run(side));
  const killAll = () => runs.forEach((run) => run.signal('SIGKILL'));
  const interrupted = () => (killAll(), process.exit(130));
  process.on('SIGINT', interrupted);
  try {
    while (runs.some(({ ended }) => !ended)) for (const run of runs) if (!run.ended) await run.takeTurn();
  } finally {
    process.off('SIGINT', interrupted);
    killAll();
  }
  return Promise.all(runs.map((run) => run.sample()));
}

/** As `compare`, where a side's time is the sum of its turns. No two sides may share a folder. */
export async function compareInTurns(sides, rounds) {
  const names = Object.keys(sides);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  await runTogether(Object.values(sides));
  for (let round = 0; round < rounds; round++) {
    // No side always starts first, or always follows the same one.
    const order = names.map((_, place) => names[(place + (round >> 1)) % names.length]);
    if (round % 2) order.reverse();
    const taken = await runTogether(order.map((name) => sides[name]));
    order.forEach((name, place) => samples[name].push(taken[place]));
  }
  return rowsOf(samples);
}
