import { messages } from '../messages/catalogue.js';
import { element, expectElement, type XmlValue } from './element.js';
import { Field, refuse } from './field.js';
import type { FormControl } from './control.js';
import { IntegerField } from './scalars.js';

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.\d+)?)?)? ?(?:Z|UTC|GMT|([+-]\d\d):?(\d\d))?$/i;

function parse(text: string): number {
  const [, day, clock = '00:00', seconds = ':00', hours = '+00', minutes = '00'] = TIME.exec(text.trim()) ?? [];
  // Date rolls the 30th of February over into March.
  const exists = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  return exists ? Date.parse(`${day}T${clock}${seconds}${hours}:${minutes}`) : NaN;
}

/** A moment, to the second. Text without an offset is UTC, and a number counts seconds since 1970. */
export class TimeField extends Field<Date> {
  protected empty(): Date {
    return this.validate(new Date());
  }

  validate(value: unknown): Date {
    const time = typeof value === 'string' ? parse(value) : typeof value === 'number' ? value * 1000 : value;
    const date = new Date(Math.floor((typeof time === 'number' || time instanceof Date ? +time : NaN) / 1000) * 1000);
    return /^\d{4}-/.test(date.toJSON() ?? '') ? date : refuse(messages.notTime, value);
  }

  override toText(date: Date): string {
    return `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  }

  override toXml(date: Date): XmlValue {
    return element('integer', String(Math.floor(+date / 1000)));
  }

  override fromXml(xml: XmlValue): Date {
    return this.validate(new IntegerField().fromText(expectElement(xml, 'integer').text));
  }

  override toForm(name: string, date: Date = this.default): FormControl {
    return this.control(name, { type: 'datetime-local', values: [date.toISOString().slice(0, 19)] });
  }
}
