import type { RunEnd } from '../../result/run.js';
import type { Sink } from '../../report/stream.js';
import { Gate, type GateSetup } from './gate.js';

/** Called if the process exits before the run has ended, to say what has crashed. */
type ExitingEarly<Run> = (run: Run, code: number) => void;

/** The life of a reporter, which is the same under every runner: open the gate, guard each event, finish. */
export class GatedRun<Run> {
  #gate: Gate | undefined;
  #run: Run | undefined;
  #verdict: Promise<boolean> | undefined;
  /** The writes of the report's end, while it waits for the runner to print its own summary. */
  #heldBack: (() => void)[] | undefined;

  async open(setup: Omit<GateSetup, 'screen' | 'exitingEarly'>, onEarlyExit?: ExitingEarly<Run>): Promise<Gate> {
    this.#verdict = undefined;
    const screen = (sink: Sink): Sink => ({
      terminal: sink.terminal,
      write: (text) => (this.#heldBack ? void this.#heldBack.push(() => sink.write(text)) : sink.write(text)),
    });
    const exitingEarly = (code: number): void => {
      this.showReport();
      this.guard((run) => onEarlyExit?.(run, code));
    };
    return (this.#gate = await Gate.open({ ...setup, screen, exitingEarly }));
  }

  /** From here on, `guard` hands over the run that `make` gives. */
  begin(make: (gate: Gate) => Run): void {
    const gate = this.#gate;
    this.#run = gate?.attempt(() => make(gate));
  }

  /** Handles one of the runner's events, while a run is under way. What it throws makes the run red. */
  guard(action: (run: Run) => void): void {
    const run = this.#run;
    if (run) this.#gate!.attempt(() => action(run));
  }

  /**
   * Ends the run, and says whether the reporter must make it red. A second call gets the first one's answer. `ending`
   * is given no run if none has begun. The report's end is printed by `showReport`.
   */
  finish(ending: (run: Run | undefined, gate: Gate) => RunEnd | Promise<RunEnd> | undefined): Promise<boolean> {
    const [gate, run] = [this.#gate, this.#run];
    if (!gate || this.#verdict) return this.#verdict ?? Promise.resolve(false);
    this.#run = undefined;
    this.#heldBack = [];
    return (this.#verdict = gate.finish(() => ending(run, gate) ?? { complete: false, problems: [] }));
  }

  showReport(): void {
    const writes = this.#heldBack ?? [];
    this.#heldBack = undefined;
    for (const write of writes) write();
  }
}
