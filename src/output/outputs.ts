import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { Options } from '../project/options.js';
import { inputFile } from '../project/root.js';
import type { RunHeader } from '../result/run.js';
import { EXPECTATIONS_FILE } from '../store/load-expectations.js';
import type { Sink, Stream } from '../streams/stream.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { defaultDescriptors, descriptorForOutput } from './builtin-streams.js';
import { GuardedStream } from './guarded-stream.js';
import { openStream } from './open-stream.js';
import { ResultsStream } from './results-stream.js';
import { FileSink, processSink } from './sinks.js';

function sameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false }));
  return first !== undefined && first.isFile() && first.ino === second?.ino && first.dev === second.dev;
}

/** Everything that a run writes. A stream that fails is a fault, and the others still finish. */
export class Outputs {
  readonly #root: string;
  readonly #inputs: readonly string[];
  readonly #streams: { guarded: GuardedStream; files: readonly FileSink[] }[] = [];
  readonly #reporters: GuardedStream[] = [];
  readonly results: ResultsStream[] = [];
  /** Whether a stream writes to standard output, so that the text report must not. */
  usesStdout: boolean = false;

  /** `inputs` are files that must not be written over. */
  constructor(root: string, inputs: readonly string[] = []) {
    this.#root = root;
    this.#inputs = inputs.filter(Boolean);
  }

  #open(path: string): Sink {
    if (path === '-') {
      this.usesStdout = true;
      return processSink(process.stdout);
    }
    if (basename(path).toLowerCase() === EXPECTATIONS_FILE || this.#inputs.some((input) => sameFile(input, path))) {
      throw new InputError(messages.wouldOverwrite(), { file: inputFile(path).name });
    }
    return new FileSink(path);
  }

  add(name: string, stream: Stream, files: readonly FileSink[] = []): void {
    this.#streams.push({ guarded: new GuardedStream(name, stream), files });
  }

  /** Adds a stream that ends after the others, and so can tell of their faults. */
  addLast(name: string, stream: Stream): void {
    this.#reporters.push(new GuardedStream(name, stream));
  }

  addResults(sink: Sink): void {
    const stream = new ResultsStream(sink);
    this.results.push(stream);
    this.add('results', stream);
  }

  /** Adds the streams that the options ask for. Their paths are taken from `base`. */
  async addRequested({ output, streams }: Pick<Options, 'output' | 'streams'>, base: string): Promise<void> {
    const converted = output ? descriptorForOutput(output) : undefined;
    if (output && !converted) this.addResults(this.#open(output));
    for (const descriptor of [...(converted ? [converted] : []), ...streams, ...defaultDescriptors(streams)]) {
      const files: FileSink[] = [];
      const open = (path: string): Sink => {
        const sink = this.#open(path === '-' ? path : resolve(base, path));
        if (sink instanceof FileSink) files.push(sink);
        return sink;
      };
      this.add(descriptor, await openStream(descriptor, { root: this.#root, open }, base), files);
    }
  }

  #all(): GuardedStream[] {
    return [...this.#streams.map(({ guarded }) => guarded), ...this.#reporters];
  }

  get faults(): string[] {
    return this.#all().flatMap(({ fault }) => fault ?? []);
  }

  start(header: RunHeader): void {
    for (const guarded of this.#all()) guarded.send((stream) => stream.start?.(header));
  }

  result(judged: Judged): void {
    const send = (stream: Stream): void | Promise<void> => stream.result?.(judged);
    for (const { guarded } of this.#streams) guarded.send(send);
    for (const guarded of this.#reporters) guarded.send(send);
  }

  /** Ends every stream. `report` is asked again whenever a fault may have changed it. */
  async end(report: (faults: readonly string[]) => Report): Promise<Report> {
    let latest: Report | undefined;
    let known = -1;
    const current = (): Report => {
      const { faults } = this;
      if (faults.length !== known) [latest, known] = [report(faults), faults.length];
      return latest!;
    };
    for (const guarded of this.#all()) await guarded.settled();
    for (const { guarded, files } of [
      ...this.#streams,
      ...this.#reporters.map((last) => ({ guarded: last, files: [] })),
    ]) {
      const ending = current();
      guarded.send((stream) => stream.end?.(ending));
      guarded.send(() => files.forEach((file: FileSink) => file.close()));
      await guarded.settled();
    }
    return current();
  }
}
