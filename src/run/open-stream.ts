import { parseDescriptor } from '../fields/descriptor.js';
import { combine, fromObject } from '../fields/sources.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import type { Stream, StreamDefinition, StreamHost } from '../streams/stream.js';
import { BUILT_IN_STREAMS } from './builtin-streams.js';

async function findDefinition(name: string): Promise<StreamDefinition> {
  if (Object.hasOwn(BUILT_IN_STREAMS, name)) return BUILT_IN_STREAMS[name]!();
  const names = Object.keys(BUILT_IN_STREAMS);
  throw new InputError(withSuggestion(messages.unknownStream({ name, names: names.join(', ') }), name, names));
}

/** The stream that a descriptor names. Paths among its arguments are taken from `base`. */
export async function openStream(descriptor: string, host: StreamHost, base: string): Promise<Stream> {
  const { name, args } = parseDescriptor(descriptor);
  const definition = await findDefinition(name);
  const values = combine(definition.fields, [fromObject(definition.fields, args, name, base)]);
  return definition.open(values, host);
}
