import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { inputFile } from './root.js';

interface Manifest {
  readonly qmexpect?: unknown;
  readonly version?: string;
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
}

/** The project's package.json, which need not exist. */
export function readManifest(root: string): Manifest {
  const file = inputFile(join(root, 'package.json'));
  if (!existsSync(file.path)) return {};
  const text = readText(file);
  try {
    return (JSON.parse(text) as Manifest | null) ?? {};
  } catch (error) {
    throw new InputError(messages.badPackageJson({ detail: errorMessage(error) }), { file: file.name });
  }
}

/** For a caller that is not the one to complain of it. */
export function readManifestIfAny(root: string): Manifest {
  try {
    return readManifest(root);
  } catch {
    return {};
  }
}
