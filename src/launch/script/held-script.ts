import { eventLine } from '../../gate/handoff.js';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import type { Host, Job, Output, ScriptEnd } from '../job.js';
import { endingOf } from '../process/children.js';
import type { ScriptRun } from './script-run.js';
import type { StandIn } from './stand-in.js';

/**
 * A script that is held at its first runner for as many jobs as it takes, so the steps before and after run once and
 * a server that it has started stays up. It serves chosen tests, targets and experiments, which are for one runner.
 */
export class HeldScript implements Host {
  readonly #name: string;
  readonly #script: ScriptRun;
  /** Nothing, if the script ends without a runner. */
  readonly #first: Promise<StandIn | undefined>;
  /** For each runner that it has started, the name of the script that did. */
  readonly #callers: string[] = [];
  #left: Promise<ScriptEnd> | undefined;

  constructor(script: ScriptRun, name: string) {
    this.#name = name;
    this.#script = script;
    this.#first = new Promise((settle) => void this.#admit(settle));
  }

  async #admit(first: (standIn?: StandIn) => void): Promise<void> {
    for await (const standIn of this.#script.runners()) {
      if (this.#callers.push(standIn.script ?? this.#name) > 1) standIn.leave(2);
      else first(standIn);
    }
    first();
  }

  async *start(job: Job, output: Output): AsyncIterable<readonly string[]> {
    const standIn = await this.#first;
    if (standIn) yield* standIn.start(job, output);
    else {
      const exit = await this.#script.exited;
      yield [eventLine({ problem: this.#script.withoutRunner(exit), exit })];
    }
  }

  finish(code: number): Promise<ScriptEnd> {
    return (this.#left ??= this.#leave(code));
  }

  async #leave(code: number): Promise<ScriptEnd> {
    const standIn = await this.#first;
    standIn?.leave(code);
    const exit = await this.#script.exited;
    const name = this.#name;
    if (this.#callers.length > 1) {
      const own = [...new Set(this.#callers)].filter((caller) => caller !== name);
      const commands = own.map((caller) => `\n  ${qmexpectCommand(['run', '--script', caller])}`).join('');
      return { exit, problems: [messages.scriptManyRunners({ name }) + commands] };
    }
    const failed = standIn && code === 0 && exit.status !== 0;
    return { exit, problems: failed ? [messages.scriptStepFailed({ name, ending: endingOf(exit) })] : [] };
  }
}
