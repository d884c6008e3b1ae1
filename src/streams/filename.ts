import { PathField } from '../fields/scalars.js';
import { messages } from '../messages/catalogue.js';

/** The argument of a stream that writes one file. */
export function filenameField(name: string): { filename: PathField } {
  return { filename: new PathField({ description: messages.streamFilename, default: name, valueName: 'FILE' }) };
}
