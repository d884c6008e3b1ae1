import { readFileSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { VERSION_LINE } from '../expectations/format.js';
import { parseEntries } from '../expectations/parse.js';
import { holdsEntries } from '../formats/read.js';
import { readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError, isInputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { forgetEarlierRuns, forgetLastRun, forgetRunsOfScript, prepareResults } from '../project/last-run.js';
import { EXPECTATIONS_FILE } from '../project/lists.js';
import type { AllOptions, Options } from '../project/options.js';
import { inputFile } from '../project/root.js';
import { coversScript, isWhole } from '../result/coverage.js';
import type { RunHeader, Shard } from '../result/run.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';
import { defaultDescriptors, descriptorForOutput, openStream } from './open-stream.js';
import { ResultsStream } from './results-stream.js';
import { FileSink, processSink, warn } from './sinks.js';
import type { Sink, Stream } from './stream.js';
import { type ReportSetting, TextStream } from './text/text.js';

/** Calls a stream in order, even if it is asynchronous, and keeps its failure from the other streams. */
class GuardedStream {
  readonly #name: string;
  readonly #stream: Stream;
  #pending: Promise<void> | undefined;
  /** Why the stream is no longer called. */
  fault: string | undefined;

  constructor(name: string, stream: Stream) {
    this.#name = name;
    this.#stream = stream;
  }

  #fail(error: unknown): void {
    this.fault ??= isInputError(error)
      ? error.message
      : messages.streamFailed({ stream: this.#name, detail: errorMessage(error) });
  }

  #call(action: (stream: Stream) => void | Promise<void>): Promise<void> | undefined {
    if (this.fault) return undefined;
    try {
      const outcome = action(this.#stream);
      return outcome instanceof Promise ? outcome.catch((error: unknown) => this.#fail(error)) : undefined;
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
  }

  send(action: (stream: Stream) => void | Promise<void>): void {
    this.#pending = this.#pending ? this.#pending.then(() => this.#call(action)) : this.#call(action);
  }

  async settled(): Promise<void> {
    await this.#pending;
  }
}

function sameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false }));
  return first !== undefined && first.isFile() && first.ino === second?.ino && first.dev === second.dev;
}

/** Whether the file is there and holds entries, and nothing else. */
function isList(path: string): boolean {
  try {
    const file = inputFile(path);
    const text = statSync(path).isFile() && holdsEntries(file) ? readText(file) : '';
    return parseEntries(text, path).length > 0 || text.startsWith(VERSION_LINE);
  } catch (error) {
    // A list with a slip in it is still a list.
    return (
      isInputError(error) &&
      error.place?.line !== undefined &&
      /^(?:# qmexpect \d|(?:ERROR|FAIL|SKIP)\S* .* > )/m.test(readFileSync(path, 'latin1'))
    );
  }
}

interface Output {
  readonly guarded: GuardedStream;
  readonly sinks: readonly Sink[];
  readonly amendable: boolean;
  /** The report that it has ended with, and how long each of its files was before that. */
  ended?: { report: Report; sizes: number[] };
}

const filesOf = ({ sinks }: Output): FileSink[] => sinks.filter((sink) => sink instanceof FileSink);

function end(output: Output, report: Report): void {
  const files = filesOf(output);
  const again = output.ended;
  output.ended = { report, sizes: again?.sizes ?? [] };
  output.guarded.send(() =>
    files.forEach((file, at) => (again ? file.cut(again.sizes[at]!) : output.ended!.sizes.push(file.flush()))),
  );
  output.guarded.send((stream) => stream.end?.(report));
  output.guarded.send(() => filesOf(output).forEach((file) => file.flush()));
}

/** Where a live run writes, besides what its options say. */
export interface LiveSetting {
  /** What the paths in descriptors are taken from. */
  readonly base: string;
  readonly shard: Shard | undefined;
  readonly setting: ReportSetting;
  /** Whether the runner writes data to standard output. */
  readonly stdoutTaken: boolean;
  /** Lets a reporter choose the moment at which the text report appears. */
  readonly screen?: ((sink: Sink) => Sink) | undefined;
}

/** Everything that a run writes. A stream that fails is a fault, and the others still finish. */
export class Outputs {
  readonly #root: string;
  readonly #inputs: readonly string[];
  readonly #outputs: Output[] = [];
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
      return processSink(io.stdout);
    }
    const { name: file } = inputFile(path);
    if (basename(path).toLowerCase() === EXPECTATIONS_FILE || this.#inputs.some((input) => sameFile(input, path)))
      throw new InputError(messages.wouldOverwrite(), { file });
    if (isList(path)) throw new InputError(messages.wouldOverwriteList(), { file });
    return new FileSink(path);
  }

  /** Streams end in the order in which they are added, so the last can tell of the others' faults. */
  add(name: string, stream: Stream, sinks: readonly Sink[] = []): void {
    const amendable = stream.amendable === true && sinks.every((sink) => sink instanceof FileSink);
    this.#outputs.push({ guarded: new GuardedStream(name, stream), sinks, amendable });
  }

  #addResults(sink: Sink): void {
    this.results.push(new ResultsStream(sink));
    this.add('results', this.results.at(-1)!, [sink]);
  }

  #addLastRun(path: string): void {
    this.#addResults(new FileSink(path));
    this.add('results', {
      end: ({ runs }) => {
        if (isWhole(runs)) forgetEarlierRuns(this.#root);
        else if (runs.every(coversScript)) forgetRunsOfScript(this.#root, runs[0]!);
      },
    });
  }

  /** Adds all that a live run writes. The text report is among it even if this throws. */
  async addLive(options: AllOptions, { base, shard, setting, stdoutTaken, screen }: LiveSetting): Promise<void> {
    try {
      const own = options.noOutput ? undefined : prepareResults(this.#root, shard);
      if (own) this.#addLastRun(own);
      else forgetLastRun(this.#root, [...this.#inputs, options.rerun]);
      await this.addRequested({ ...options, output: options.output === own ? '' : options.output }, base);
    } finally {
      const sink = processSink(stdoutTaken || this.usesStdout ? io.stderr : io.stdout);
      this.add('text', new TextStream(screen?.(sink) ?? sink, options.format, setting, this.#root));
    }
  }

  /** Adds the streams that the options ask for. Their paths are taken from `base`. */
  async addRequested({ output, streams }: Pick<Options, 'output' | 'streams'>, base: string): Promise<void> {
    const converted = output ? descriptorForOutput(output) : undefined;
    if (output && !converted) this.#addResults(this.#open(output));
    for (const descriptor of [...(converted ? [converted] : []), ...streams, ...defaultDescriptors(streams)]) {
      const sinks: Sink[] = [];
      const open = (path: string): Sink =>
        sinks[sinks.push(this.#open(path === '-' ? path : resolve(base, path))) - 1]!;
      this.add(descriptor, await openStream(descriptor, { root: this.#root, open }, base), sinks);
    }
  }

  get faults(): string[] {
    return this.#outputs.flatMap(({ guarded }) => guarded.fault ?? []);
  }

  start(header: RunHeader): void {
    for (const { guarded } of this.#outputs) guarded.send((stream) => stream.start?.(header));
  }

  result(judged: Judged): void {
    const send = (stream: Stream): void | Promise<void> => stream.result?.(judged);
    for (const { guarded } of this.#outputs) guarded.send(send);
  }

  async settled(): Promise<void> {
    for (const { guarded } of this.#outputs) await guarded.settled();
  }

  /** Ends every stream. `report` is asked each time, since a fault changes it. */
  async end(report: () => Report): Promise<void> {
    await this.settled();
    for (const output of this.#outputs) {
      end(output, report());
      await output.guarded.settled();
    }
    this.amend(report());
    for (const { warning } of this.results) if (warning) warn(warning);
  }

  /** Has each stream that ended with another report, and can take it back, end with this one. */
  amend(report: Report): void {
    for (const output of this.#outputs)
      if (output.amendable && output.ended && output.ended.report !== report) end(output, report);
  }

  close(): void {
    for (const file of this.#outputs.splice(0).flatMap(filesOf)) file.close();
  }
}
