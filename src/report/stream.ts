import { PathField } from '../fields/scalars.js';
import { messages } from '../messages/catalogue.js';
import type { Fields, Values } from '../fields/field.js';
import type { RunHeader } from '../result/run.js';
import type { Judged } from '../verdict/judge.js';
import type { Report } from '../verdict/report.js';

/** The argument of a stream that writes one file. */
export function fileField(name: string): { file: PathField } {
  return { file: new PathField({ description: messages.streamFile, default: name, valueName: 'FILE' }) };
}

/** Receives a run as it happens. Each method may return a promise, and is not called again until that settles. */
export interface Stream {
  /** Stored runs that are merged arrive as one. */
  start?(header: RunHeader): void | Promise<void>;
  result?(judged: Judged): void | Promise<void>;
  end?(report: Report): void | Promise<void>;
  /**
   * Has `end` called again if a reason for red comes to light later, such as a coverage threshold. Its files are first
   * cut back to what they held before `end`. The process is about to exit then, so `end` must not wait for anything.
   */
  readonly amendable?: boolean;
}

/** Where a stream writes. It is closed after the stream's `end`. */
export interface Sink {
  /** Whether a person is watching. */
  readonly terminal: boolean;
  write(text: string): void;
}

/** What qmexpect lends to a stream. */
export interface StreamHost {
  /** The folder that ids and locations are relative to. */
  readonly root: string;
  /** Creates a file and its folders. '-' is standard output. Refuses a file that the run reads. */
  open(path: string): Sink;
}

/** What a descriptor names: the stream's arguments, and how to make one from their values. */
export interface StreamDefinition<Declared extends Fields = Fields> {
  readonly fields: Declared;
  open(values: Values<Declared>, host: StreamHost): Stream | Promise<Stream>;
}

/** Returns its argument, with the types of the values inferred from the fields. */
export function defineStream<Declared extends Fields>(
  definition: StreamDefinition<Declared>,
): StreamDefinition<Declared> {
  return definition;
}
