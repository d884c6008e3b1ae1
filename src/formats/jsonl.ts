import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError, type Place } from '../messages/error.js';
import { type Annotations, KINDS, OUTCOMES, Result, type ResultData } from '../result/result.js';
import type { RunEnd, RunHeader, StoredRun } from '../result/run.js';
import { eachLine, type InputFile } from './text-file.js';

const VERSION = 1;
const CUT_SHORT: RunEnd = { complete: false, problems: [], loaded: [] };

export function headerLine(header: RunHeader): string {
  return `${JSON.stringify({ qmexpect: VERSION, ...header })}\n`;
}

export function resultLine({ kind, id, outcome, annotations }: ResultData): string {
  return `${JSON.stringify({ kind, id, outcome, annotations })}\n`;
}

export function footerLine(end: RunEnd): string {
  return `${JSON.stringify({ end })}\n`;
}

/** Whether a file that starts with `head` is one of ours, or the stump of one. */
export function isJsonl(head: string): boolean {
  return /^\{\s*"(?:qmexpect|annotations)"\s*:/.test(head) || (head !== '' && '{"qmexpect":'.startsWith(head));
}

type Json = Record<string, unknown>;

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isAnnotations(value: unknown): value is Annotations {
  if (!isObject(value)) return false;
  for (const name in value) if (typeof value[name] !== 'string') return false;
  return true;
}

function isTexts(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

function malformed(detail: string, place: Place): never {
  throw new InputError(messages.badResultsLine({ detail }), place);
}

function toHeader({ qmexpect: version, ...header }: Json, place: Place): RunHeader {
  if (typeof version === 'number' && version > VERSION) {
    throw new InputError(messages.newerFormat({ version: String(version) }), place);
  }
  const { annotations, shard = { index: 1, count: 1 }, outcomes = '', failOn = [], against = '' } = header;
  const { index, count } = isObject(shard) ? (shard as Record<string, number>) : ({} as Record<string, number>);
  const shardIsValid =
    Number.isInteger(index) && Number.isInteger(count) && index! >= 1 && index! <= count! && count! <= 100_000;
  const { start = { flags: [], runnerArgs: [] }, check = { revision: '', commit: '', approval: '' } } = header;
  const valid =
    version === VERSION &&
    isObject(start) &&
    [start.flags, start.runnerArgs].every(isTexts) &&
    isObject(check) &&
    isTexts([check.revision, check.commit, check.approval, check.problem ?? '']) &&
    isAnnotations(annotations) &&
    shardIsValid &&
    isTexts([outcomes, against]) &&
    isTexts(failOn);
  return valid ? (header as unknown as RunHeader) : malformed(messages.notAHeader(), place);
}

function toEnd(end: unknown, place: Place): RunEnd {
  const {
    complete,
    problems,
    loaded = [],
    skipped = [],
    notices = [],
    parts = [],
    annotations = {},
    next = { why: '', command: '' },
  } = isObject(end) ? end : ({} as Json);
  const valid =
    typeof complete === 'boolean' &&
    [problems, loaded, skipped, notices].every(isTexts) &&
    Array.isArray(parts) &&
    parts.every((part) => isObject(part) && isTexts([part.folder]) && isTexts(part.failOn ?? [])) &&
    isAnnotations(annotations) &&
    isObject(next) &&
    isTexts([next.why, next.command]);
  return valid ? (end as RunEnd) : malformed(messages.notAFooter(), place);
}

function toResult({ kind, id, outcome, annotations }: Json): Result | undefined {
  const valid =
    typeof id === 'string' &&
    KINDS.includes(kind as never) &&
    OUTCOMES.includes(outcome as never) &&
    isAnnotations(annotations);
  return valid ? new Result(kind as Result['kind'], id, outcome as Result['outcome'], annotations) : undefined;
}

/** Reads a results file a line at a time, from a file or as the lines arrive. */
export class JsonlParser {
  readonly #file: string;
  header: RunHeader | undefined;
  #end: RunEnd | undefined;

  constructor(file: string) {
    this.#file = file;
  }

  /** How the run ended, going by the lines so far. */
  get end(): RunEnd {
    return this.#end ?? CUT_SHORT;
  }

  /** Takes one line, and returns its result if it holds one. A broken last line means a cut, not a fault. */
  push(text: string, line: number, ended: boolean = true): Result | undefined {
    let record: unknown;
    try {
      record = JSON.parse(text);
    } catch (error) {
      if (text.trim() === '' || (!ended && !this.#end)) return undefined;
      malformed(errorMessage(error), { file: this.#file, line });
    }
    const result = this.header && !this.#end && isObject(record) ? toResult(record) : undefined;
    if (result) return result;

    const place = { file: this.#file, line };
    if (this.#end) malformed(messages.afterFooter(), place);
    if (!isObject(record)) malformed(messages.notAResult(), place);
    if (!this.header) this.header = toHeader(record, place);
    else if ('end' in record) this.#end = toEnd(record.end, place);
    else malformed(messages.notAResult(), place);
    return undefined;
  }
}

export function openJsonl(file: InputFile): StoredRun {
  const start = new JsonlParser(file.name);
  eachLine(file, (text, line, ended) => {
    start.push(text, line, ended);
    return !start.header;
  });
  return {
    source: file.name,
    header: start.header ?? { annotations: {} },
    read(each) {
      const parser = new JsonlParser(file.name);
      eachLine(file, (text, line, ended) => {
        const result = parser.push(text, line, ended);
        if (result) each(result);
        return true;
      });
      return parser.end;
    },
  };
}
