import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readText } from '../formats/text-file.js';
import { type MessageOverrides, messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { overrideMessages, parseDiagnostics, type Rewording } from '../messages/overrides.js';
import { inputFile } from './root.js';

function fromObject(overrides: object, file: string): Rewording[] {
  return Object.entries(overrides).map(([tag, override]: [string, unknown]) => ({ tag, override, place: { file } }));
}

function fromFile(path: string): Rewording[] {
  const file = inputFile(path);
  if (!/\.(?:[cm]?[jt]s|json)$/.test(path) || !existsSync(file.path))
    return parseDiagnostics(readText(file), file.name);
  let exported: { default?: object };
  try {
    // Not `import()`: the gate must know its words before it says anything.
    exported = createRequire(file.path)(file.path) as typeof exported;
  } catch (error) {
    throw new InputError(messages.moduleUnloadable({ detail: errorMessage(error) }), { file: file.name });
  }
  return fromObject(exported.default ?? exported, file.name);
}

let insisted = false;

/** Rewords the catalogue from a diagnostics file, a module, or an object of templates and functions by tag. */
export function loadMessages(source: string | MessageOverrides): void {
  if (!insisted) overrideMessages(typeof source === 'string' ? fromFile(source) : fromObject(source, 'messages'));
}

/** Rewords it for the rest of the process, as a flag does, whatever a config says later. */
export function insistOnMessages(file: string): void {
  loadMessages(file);
  insisted = true;
}
