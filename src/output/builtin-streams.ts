import { parseDescriptor } from '../fields/descriptor.js';
import { quote } from '../fields/quoting.js';
import type { StreamDefinition } from '../streams/stream.js';

/** The streams that a descriptor can name. Each is loaded only when it is asked for. */
export const BUILT_IN_STREAMS: Readonly<Record<string, () => Promise<StreamDefinition>>> = {
  ctrf: async () => (await import('../streams/ctrf.js')).default,
  github: async () => (await import('../streams/github.js')).default,
  html: async () => (await import('../streams/html.js')).default,
  junit: async () => (await import('../streams/junit.js')).default,
  markdown: async () => (await import('../streams/markdown.js')).default,
  qmtest: async () => (await import('../streams/qmtest.js')).default,
};

/** The descriptor for an `--output` path whose name asks for another format than ours. */
export function descriptorForOutput(path: string): string | undefined {
  return /\.qmr$/i.test(path) ? `qmtest(file=${quote(path)})` : undefined;
}

/** The descriptors that the environment turns on, given those that were asked for. */
export function defaultDescriptors(named: readonly string[]): string[] {
  if (process.env.GITHUB_ACTIONS !== 'true') return [];
  return named.some((descriptor) => parseDescriptor(descriptor).name === 'github') ? [] : ['github'];
}
