import { PathField } from '../fields/scalars.js';
import { messages } from '../messages/catalogue.js';

/** The argument of a stream that writes one file. */
export function fileField(name: string): { file: PathField } {
  return { file: new PathField({ description: messages.streamFile, default: name, valueName: 'FILE' }) };
}
