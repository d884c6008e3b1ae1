/** The fields that only our own options need. */
import type { NamedSuites } from './database/labels.js';
import { NEVER } from '../expectations/entry.js';
import { isDay } from '../expectations/parse.js';
import { ListField } from '../fields/collections.js';
import { parseDescriptor } from '../fields/descriptor.js';
import { Field, type FieldSpec, refuse } from '../fields/field.js';
import { IntegerField, PathField, TextField } from '../fields/scalars.js';
import { type MessageOverrides, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';

/** Apart from the report itself, which a runner that the command has started does not load. */
export const FORMATS = ['auto', 'full', 'brief', 'batch', 'stats', 'none'] as const;
export type Format = (typeof FORMATS)[number];

const FILE_DESCRIPTOR =
  /^(?:results|entries|(?:previous_testrun\.)?PreviousTestRun|(?:xml_expectation_database\.)?XMLExpectationDatabase)\s*\(.*\)$/;

/** A file of expectations, or one of QMTest's descriptors for such a file. What it holds is told by its content. */
export class OutcomesField extends PathField {
  override validate(value: unknown): string {
    const text = super.validate(value);
    if (!FILE_DESCRIPTOR.test(text)) return text;
    const [[key, file] = [], ...more] = Object.entries(parseDescriptor(text).args);
    if (file && more.length === 0 && (key === 'file' || key === 'file_name')) return file;
    throw new InputError(messages.outcomesDescriptor({ found: text }));
  }
}

/** A day as `until` writes it, or nothing. */
export class DayField extends TextField {
  override validate(value: unknown): string {
    const found = super.validate(value).trim();
    if (found === '' || isDay(found)) return found;
    throw new InputError(messages.badUntil({ found }));
  }
}

/** The same, or `never`. */
export class UntilField extends DayField {
  override validate(value: unknown): string {
    return typeof value === 'string' && value.trim().toLowerCase() === NEVER ? NEVER : super.validate(value);
  }
}

/** A whole number within bounds, or nothing. */
export class RangeField extends Field<number | undefined> {
  protected override readonly tag: string = 'integer';
  readonly #minimum: number;

  constructor(minimum: number, spec?: FieldSpec<number | undefined>) {
    super(spec);
    this.#minimum = minimum;
  }

  protected empty(): undefined {
    return undefined;
  }

  validate(value: unknown): number | undefined {
    const [number, minimum, maximum] = [new IntegerField().validate(value), this.#minimum, 2 ** 31 - 1];
    if (number >= minimum && number <= maximum) return number;
    return refuse(({ found }) => messages.outOfRange({ found, minimum, maximum }), value);
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export class MessagesField extends Field<string | MessageOverrides> {
  protected empty(): string {
    return '';
  }

  validate(value: unknown): string | MessageOverrides {
    return typeof value === 'string' || isObject(value) ? value : refuse(messages.notMessages, value);
  }

  override located(value: string | MessageOverrides, resolve: (path: string) => string): string | MessageOverrides {
    return typeof value === 'string' && value ? resolve(value) : value;
  }
}

/** An object of lists, which as text is JSON. */
export class SuitesField extends Field<NamedSuites> {
  protected empty(): NamedSuites {
    return {};
  }

  validate(value: unknown): NamedSuites {
    let suites = value;
    try {
      if (typeof value === 'string') suites = JSON.parse(value);
    } catch {
      // Refused below, as any other text is.
    }
    if (!isObject(suites)) return refuse(messages.notSuites, value);
    const labels = new ListField(new TextField());
    return Object.fromEntries(Object.entries(suites).map(([name, list]) => [name, labels.validate([list].flat())]));
  }

  override toText(suites: NamedSuites): string {
    return JSON.stringify(suites);
  }

  override override(weaker: NamedSuites, stronger: NamedSuites): NamedSuites {
    return { ...weaker, ...stronger };
  }
}
