import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseDescriptor, quote } from '../fields/descriptor.js';
import type { Fields, Values } from '../fields/field.js';
import { combine, fromObject } from '../fields/sources.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError, isInputError } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import type { Stream, StreamDefinition, StreamHost } from './stream.js';

/** The streams that a descriptor can name. Each is loaded only when it is asked for. */
const BUILT_IN_STREAMS: Readonly<Record<string, () => Promise<StreamDefinition>>> = {
  ctrf: async () => (await import('./ctrf.js')).default,
  github: async () => (await import('./github.js')).default,
  html: async () => (await import('./html.js')).default,
  junit: async () => (await import('./junit.js')).default,
  markdown: async () => (await import('./markdown.js')).default,
  qmtest: async () => (await import('./qmtest.js')).default,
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

/** The file of a user's module: a path from `base` or from the root, or a package that the project has. */
function findModule(name: string, base: string, root: string): string {
  const looksLikePath = /[\\/]|\.[cm]?[jt]s$/.test(name);
  const path = [resolve(base, name), resolve(root, name)].find((file) => looksLikePath && existsSync(file));
  try {
    return createRequire(join(root, 'package.json')).resolve(path ?? name);
  } catch {
    const names = Object.keys(BUILT_IN_STREAMS);
    throw new InputError(withSuggestion(messages.unknownStream({ name, names: names.join(', ') }), name, names));
  }
}

async function importDefinition(path: string, name: string): Promise<StreamDefinition> {
  interface Exported extends Partial<StreamDefinition> {
    readonly default?: Exported;
  }
  const exported = (await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw new InputError(messages.moduleUnloadable({ detail: errorMessage(error) }), { file: name });
  })) as Exported;
  // An ES module that was compiled to CommonJS has its default export one level further down.
  const definition = exported.default?.default ?? exported.default;
  if (typeof definition?.open !== 'function') throw new InputError(messages.notAStream(), { file: name });
  return { fields: definition.fields ?? {}, open: definition.open.bind(definition) };
}

/** What a descriptor names, and its arguments as values. Paths among them are taken from `base`. */
export async function loadStream(
  descriptor: string,
  base: string,
  root: string,
): Promise<{ definition: StreamDefinition; values: Values<Fields> }> {
  const { name, args } = parseDescriptor(descriptor);
  const definition = await (Object.hasOwn(BUILT_IN_STREAMS, name)
    ? BUILT_IN_STREAMS[name]!()
    : importDefinition(findModule(name, base, root), name));
  // QMTest's streams call their file `filename`.
  const { filename, ...others } = args;
  const given = filename !== undefined && Object.hasOwn(BUILT_IN_STREAMS, name) ? { file: filename, ...others } : args;
  return { definition, values: combine(definition.fields, [fromObject(definition.fields, given, name, base)]) };
}

/** The stream that a descriptor names. One that throws as it opens fails like any other, so the run goes on. */
export async function openStream(descriptor: string, host: StreamHost, base: string): Promise<Stream> {
  const { definition, values } = await loadStream(descriptor, base, host.root);
  try {
    return await definition.open(values, host);
  } catch (error) {
    if (isInputError(error)) throw error;
    return { start: () => Promise.reject(error) };
  }
}
