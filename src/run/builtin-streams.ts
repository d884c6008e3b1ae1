import type { StreamDefinition } from '../streams/stream.js';

/** The streams that a descriptor can name. Each is loaded only when it is asked for. */
export const BUILT_IN_STREAMS: Readonly<Record<string, () => Promise<StreamDefinition>>> = {};

/** The descriptor for an `--output` path whose name asks for another format than ours. */
export function descriptorForOutput(_path: string): string | undefined {
  return undefined;
}

/** The descriptors that the environment turns on, given those that were asked for. */
export function defaultDescriptors(_named: readonly string[]): string[] {
  return [];
}
