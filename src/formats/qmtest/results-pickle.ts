import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import type { Annotations } from '../../result/result.js';
import { END_TIME, START_TIME, type StoredRun } from '../../result/run.js';
import { qmtestRun, type Visitor } from './run.js';
import { Instance, isDictionary, PickleError, pickleSource, Unpickler } from './unpickler.js';

const VERSION = 1;

/** A suite can put any Python value in an annotation. Only a simple one has a text. */
function toText(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return typeof value === 'string' || typeof value === 'number' ? String(value) : value === null ? 'None' : '…';
}

function toAnnotations(dictionary: unknown): Annotations {
  const annotations: Record<string, unknown> = isDictionary(dictionary) ? { ...dictionary } : {};
  for (const name in annotations)
    if (typeof annotations[name] !== 'string') annotations[name] = toText(annotations[name]);
  return annotations as Annotations;
}

function visitResult({ state }: Instance, visitor: Visitor): boolean {
  if (Array.isArray(state)) return visitor.result(state[0], state[1], state[2], toAnnotations(state[3]));
  const old = isDictionary(state) ? state : {};
  return visitor.result(
    old._Result__kind,
    old._Result__id,
    old._Result__outcome,
    toAnnotations(old._Result__annotations),
  );
}

function scan(unpickler: Unpickler, size: number, file: string, visitor: Visitor): boolean {
  const keys = new Set<string>();
  /** Where the file says that its next annotation is; 0 for none. */
  let promised = 0;
  while (unpickler.position < size) {
    const offset = unpickler.position;
    const value = unpickler.load();
    if (value instanceof Instance && value.type === 'qm.test.result.Result') {
      if (!visitResult(value, visitor)) return true;
    } else if (offset === 0 && typeof value === 'number') {
      if (value !== VERSION) throw new InputError(messages.newerFormat({ version: String(value) }), { file });
      promised = unpickler.pointer();
    } else if (value === null) {
      promised = unpickler.pointer();
      const [tag, key, text] = [unpickler.load()].flat();
      if (tag !== 'annotation' || typeof key !== 'string') throw new PickleError(false, offset);
      keys.add(key);
      visitor.annotation(key, toText(text));
    } else throw new PickleError(false, offset);
  }
  // A file that was cut between two pickles points past its end. A run that was killed has no end time.
  return promised === 0 && (keys.has(END_TIME) || !keys.has(START_TIME));
}

export function openQmtestPickle(bytes: Buffer, file: string): StoredRun {
  const source = pickleSource(bytes);
  return qmtestRun(file, (visitor) => {
    try {
      return scan(new Unpickler(source), bytes.length, file, visitor);
    } catch (error) {
      if (!(error instanceof PickleError)) throw error;
      if (error.cut) return false;
      throw new InputError(messages.badPickle({ offset: error.offset }), { file });
    }
  });
}
