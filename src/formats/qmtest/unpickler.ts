import { isUtf8 } from 'node:buffer';
import { preferUtf8 } from '../xml-text.js';

/** An object of a class that the file names. Nothing is ever looked up or called. */
export class Instance {
  readonly type: unknown;
  state: unknown;

  constructor(type: unknown) {
    this.type = type;
  }
}

/** A dictionary. Its keys are text, and its values whatever the file says. */
export type Dictionary = Record<string, unknown>;

export function isDictionary(value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The bytes end inside a pickle, or make no sense at `offset`. */
export class PickleError extends Error {
  readonly cut: boolean;
  readonly offset: number;

  constructor(cut: boolean, offset: number) {
    super();
    this.cut = cut;
    this.offset = offset;
  }
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** Python 2's `repr` of a byte string. */
function fromRepr(line: string): string {
  const bytes = line
    .slice(1, -1)
    .replace(/\\(?:x([\da-f]{2})|([^]))/g, (_, hex?: string, other: string = '') =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[other] ?? other),
    );
  return preferUtf8(bytes);
}

function fromRawUnicode(line: string): string {
  return line.replace(/\\u([\da-f]{4})|\\U(000[\da-f]{5}|0010[\da-f]{4})/g, (_, short?: string, long: string = '') =>
    String.fromCodePoint(parseInt(short ?? long, 16)),
  );
}

/** A file of pickles, prepared once for any number of passes. */
export interface PickleSource {
  readonly bytes: Buffer;
  /** The same bytes as Latin-1, since a slice of a string costs far less than a call to decode. */
  readonly text: string;
  /** 0 for each slot of the memo that is never fetched. */
  readonly fetched: Uint8Array;
}

/**
 * Nearly every object is put in the memo and very few are fetched, so keeping them all would keep the whole run.
 * Whatever looks like a fetch marks its slot. One that is only part of a string keeps an object too many.
 */
export function pickleSource(bytes: Buffer): PickleSource {
  const text = bytes.toString('latin1');
  const fetched = new Uint8Array(256 + bytes.length).fill(1, 0, 256);
  for (let at = text.indexOf('j'); at >= 0 && at + 5 <= text.length; at = text.indexOf('j', at + 1)) {
    const slot = bytes.readUInt32LE(at + 1);
    if (slot < fetched.length) fetched[slot] = 1;
  }
  for (const [, slot] of text.matchAll(/g(\d{3,10})\n/g)) fetched[Number(slot)] = 1;
  return { bytes, text, fetched };
}

/** Reads Python 2 pickles (protocols 0 to 2) that follow one another and share one memo, as plain data. */
export class Unpickler {
  readonly #bytes: Buffer;
  readonly #text: string;
  readonly #fetched: Uint8Array;
  readonly #memo: unknown[] = [];
  readonly #stack: unknown[] = [];
  readonly #marks: number[] = [];
  position: number = 0;

  constructor({ bytes, text, fetched }: PickleSource) {
    this.#bytes = bytes;
    this.#text = text;
    this.#fetched = fetched;
  }

  #damaged(): never {
    throw new PickleError(false, this.position);
  }

  /** Passes `size` bytes, and returns where they start. */
  #skip(size: number): number {
    const start = this.position;
    if ((this.position += size) > this.#bytes.length) throw new PickleError(true, start);
    return start;
  }

  #byte(): number {
    return this.#bytes[this.#skip(1)]!;
  }

  #word(): number {
    const bytes = this.#bytes;
    const at = this.#skip(4);
    return (bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24)) >>> 0;
  }

  /** The big-endian offset that QMTest puts between some pickles. */
  pointer(): number {
    return this.#bytes.readUInt32BE(this.#skip(4));
  }

  #line(): string {
    const end = this.#text.indexOf('\n', this.position);
    if (end < 0) throw new PickleError(true, this.position);
    return this.#text.slice(this.#skip(end + 1 - this.position), end);
  }

  #string(size: number): string {
    const bytes = this.#bytes;
    const start = this.#skip(size);
    const end = start + size;
    let bits = 0;
    for (let index = start; index < end; index++) bits |= bytes[index]!;
    if (bits < 0x80) return this.#text.slice(start, end);
    return isUtf8(bytes.subarray(start, end))
      ? bytes.toString('utf8', start, end)
      : preferUtf8(this.#text.slice(start, end));
  }

  #top(): unknown {
    const stack = this.#stack;
    return stack.length > 0 ? stack[stack.length - 1] : this.#damaged();
  }

  #pop(): unknown {
    return this.#stack.length > 0 ? this.#stack.pop() : this.#damaged();
  }

  #mark(): number {
    const mark = this.#marks.pop();
    return mark !== undefined && mark <= this.#stack.length ? mark : this.#damaged();
  }

  #last(count: number): number {
    return this.#stack.length >= count ? this.#stack.length - count : this.#damaged();
  }

  #get(index: number): unknown {
    const value = this.#memo[index];
    return value === undefined ? this.#damaged() : value;
  }

  #put(index: number): void {
    if (this.#fetched[index] !== 0) this.#memo[index] = this.#top();
  }

  /** Moves the keys and values from `start` on into the dictionary. Those of another object are dropped. */
  #fill(target: unknown, start: number): void {
    const stack = this.#stack;
    if ((stack.length - start) % 2 !== 0) this.#damaged();
    if (isDictionary(target)) {
      for (let index = start; index < stack.length; index += 2) {
        const key = stack[index];
        if (typeof key === 'string' && key !== '__proto__') target[key] = stack[index + 1];
      }
    }
    while (stack.length > start) stack.pop();
  }

  #append(start: number): void {
    const items = this.#stack.splice(start);
    const list = this.#top();
    if (Array.isArray(list)) for (const item of items) list.push(item);
  }

  /** The value that an opcode pushes. */
  #value(opcode: string): unknown {
    switch (opcode) {
      case 'N':
        return null;
      case '\x88':
      case '\x89':
        return opcode === '\x88';
      case 'K':
        return this.#byte();
      case 'M':
        return this.#bytes.readUInt16LE(this.#skip(2));
      case 'J':
        return this.#word() | 0;
      case 'G':
        return this.#bytes.readDoubleBE(this.#skip(8));
      case 'I':
      case 'L':
      case 'F': {
        const line = this.#line();
        return line === '00' || line === '01' ? line === '01' : parseFloat(line);
      }
      case '\x8a':
      case '\x8b': {
        const size = opcode === '\x8a' ? this.#byte() : this.#word();
        const digits = this.#bytes.subarray(this.#skip(size), this.position);
        return digits.reduceRight(
          (sum, digit, index) => sum * 256 + (index === size - 1 ? (digit << 24) >> 24 : digit),
          0,
        );
      }
      case 'S':
        return fromRepr(this.#line());
      case 'V':
        return fromRawUnicode(this.#line());
      case 'T':
      case 'X':
        return this.#string(this.#word());
      case 'g':
        return this.#get(Number(this.#line()));
      case 'j':
        return this.#get(this.#word());
      case '2':
        return this.#top();
      case ']':
      case ')':
        return [];
      case 'l':
        return this.#stack.splice(this.#mark());
      case '\x85':
      case '\x86':
      case '\x87':
        return this.#stack.splice(this.#last(opcode.charCodeAt(0) - 0x84));
      case 'd': {
        const dictionary = {};
        this.#fill(dictionary, this.#mark());
        return dictionary;
      }
      case 'c':
        return `${this.#line()}.${this.#line()}`;
      case 'i':
        this.#stack.length = this.#mark();
        return new Instance(`${this.#line()}.${this.#line()}`);
      case 'R':
      case '\x81': {
        const [callable, parameters] = this.#stack.splice(this.#last(2));
        const rebuilt = callable === 'copy_reg._reconstructor' && Array.isArray(parameters);
        return new Instance(rebuilt ? parameters[0] : callable);
      }
      default:
        return this.#damaged();
    }
  }

  /** The next pickle. The opcodes of an ordinary result come first, by number, for speed. */
  load(): unknown {
    const stack = this.#stack;
    for (;;) {
      const opcode = this.#byte();
      switch (opcode) {
        case 0x68: // BINGET
          stack.push(this.#get(this.#byte()));
          break;
        case 0x55: // SHORT_BINSTRING
          stack.push(this.#string(this.#byte()));
          break;
        case 0x72: // LONG_BINPUT
          this.#put(this.#word());
          break;
        case 0x28: // MARK
          this.#marks.push(stack.length);
          break;
        case 0x7d: // EMPTY_DICT
          stack.push({});
          break;
        case 0x74: // TUPLE
          stack.push(stack.splice(this.#mark()));
          break;
        case 0x75: // SETITEMS
        case 0x73: {
          // SETITEM
          const start = opcode === 0x75 ? this.#mark() : this.#last(2);
          this.#fill(stack[start - 1], start);
          break;
        }
        case 0x6f: {
          // OBJ
          const start = this.#mark();
          const instance = new Instance(stack[start]);
          while (stack.length > start) stack.pop();
          stack.push(instance);
          break;
        }
        case 0x62: {
          // BUILD
          const state = this.#pop();
          const target = this.#top();
          if (target instanceof Instance) target.state = state;
          break;
        }
        case 0x2e: // STOP
          return stack.length === 1 && this.#marks.length === 0 ? stack.pop() : this.#damaged();
        case 0x71: // BINPUT
          this.#put(this.#byte());
          break;
        case 0x70: // PUT
          this.#put(Number(this.#line()));
          break;
        case 0x61: // APPEND
          this.#append(this.#last(1));
          break;
        case 0x65: // APPENDS
          this.#append(this.#mark());
          break;
        case 0x30: // POP
          this.#pop();
          break;
        case 0x31: // POP_MARK
          stack.length = this.#mark();
          break;
        case 0x80: // PROTO
          if (this.#byte() > 2) this.#damaged();
          break;
        default:
          stack.push(this.#value(String.fromCharCode(opcode)));
      }
    }
  }
}
