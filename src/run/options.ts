import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ListField, PairsField, SetField } from '../fields/collections.js';
import type { Values } from '../fields/field.js';
import { EnumerationField, PathField, TextField } from '../fields/scalars.js';
import { combine, fromObject, fromVariables } from '../fields/sources.js';
import { readText } from '../formats/text-file.js';
import { help, messages } from '../messages/catalogue.js';
import { errorMessage, InputError } from '../messages/error.js';
import { FORMATS } from '../streams/text/text.js';
import { OPTIONAL_VERDICTS } from '../verdict/judge.js';
import { inputFile } from './root.js';

/** The options of the gate. Each is a key in a config, a `QMEXPECT_*` variable and a flag. */
export const optionFields = {
  outcomes: new PathField({ description: help.optionOutcomes, short: 'O', valueName: 'FILE' }),
  output: new PathField({ description: help.optionOutput, short: 'o', valueName: 'FILE' }),
  format: new EnumerationField(FORMATS, { description: help.optionFormat, short: 'f', valueName: 'FORMAT' }),
  failOn: new SetField(new EnumerationField([...OPTIONAL_VERDICTS, 'regression', 'all']), {
    description: help.optionFailOn,
    valueName: 'VERDICTS',
  }),
  annotations: new PairsField({
    description: help.optionAnnotations,
    flag: 'annotate',
    short: 'a',
    valueName: 'NAME=VALUE',
  }),
  streams: new ListField(new TextField(), {
    description: help.optionStreams,
    flag: 'result-stream',
    valueName: 'DESCRIPTOR',
  }),
};

export type Options = Values<typeof optionFields>;

/** Options as a config gives them. */
export type UserOptions = Partial<Omit<Options, 'failOn'> & { failOn: Options['failOn'] | 'all' }>;

function packageOptions(root: string): Partial<Options> {
  const file = inputFile(join(root, 'package.json'));
  if (!existsSync(file.path)) return {};
  const text = readText(file);
  let manifest: { qmexpect?: unknown } | null;
  try {
    manifest = JSON.parse(text) as typeof manifest;
  } catch (error) {
    throw new InputError(messages.badPackageJson({ detail: errorMessage(error) }), { file: file.name });
  }
  return fromObject(optionFields, manifest?.qmexpect, file.name, root);
}

/** From the weakest source to the strongest: package.json, the reporter's options, variables, flags. */
export function resolveOptions(root: string, reporter?: unknown, flags: Partial<Options> = {}): Options {
  return combine(optionFields, [
    packageOptions(root),
    fromObject(optionFields, reporter, 'qmexpect', root),
    fromVariables(optionFields, process.env, process.cwd()),
    flags,
  ]);
}
