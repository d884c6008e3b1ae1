import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';

/** An XML element as plain data, with its entities decoded. */
export interface XmlValue {
  readonly name: string;
  readonly text: string;
  readonly children: readonly XmlValue[];
}

export function element(name: string, content: string | readonly XmlValue[]): XmlValue {
  return typeof content === 'string' ? { name, text: content, children: [] } : { name, text: '', children: content };
}

export function expectElement(found: XmlValue, name: string): XmlValue {
  if (found.name !== name) throw new InputError(messages.notElement({ found: found.name, name }));
  return found;
}
