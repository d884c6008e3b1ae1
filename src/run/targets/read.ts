import { parseDescriptor } from '../../fields/descriptor.js';
import type { Field, Fields } from '../../fields/field.js';
import { combine, fromObject } from '../../fields/sources.js';
import { decodeHead, type InputFile, readHead, readText } from '../../formats/text-file.js';
import { messages } from '../../messages/catalogue.js';
import { InputError, isInputError } from '../../messages/error.js';
import { withSuggestion } from '../../messages/suggest.js';
import { inputFile } from '../../project/root.js';
import { type Target, TARGET_CLASSES } from './target.js';

/** One target as its file has it. */
interface Declaration {
  readonly line: number;
  read(): { readonly name: string; args(fields: Fields): Readonly<Record<string, unknown>> };
}

function fromLines(file: InputFile): Declaration[] {
  return readText(file)
    .split(/\r\n?|\n/)
    .flatMap((text, index) => {
      if (/^\s*(?:#|$)/.test(text)) return [];
      const read: Declaration['read'] = () => {
        const { name, args } = parseDescriptor(text);
        return { name, args: () => args };
      };
      return [{ line: index + 1, read }];
    });
}

async function fromXml(file: InputFile): Promise<Declaration[]> {
  const { readXml } = await import('../../formats/xml.js');
  const root = readXml(file);
  const stranger = root.name === 'targets' ? root.children.find(({ name }) => name !== 'extension') : root;
  if (stranger) {
    const name = stranger === root ? 'targets' : 'extension';
    throw new InputError(messages.notElement({ found: stranger.name, name }), { file: file.name, line: stranger.line });
  }
  return root.children.map(({ line, attributes, children }) => {
    const args = (fields: Fields): Record<string, unknown> =>
      Object.fromEntries(
        children.map(({ attributes: { name = '' }, children: [value], text }) => {
          const field: Field<unknown> | undefined = Object.hasOwn(fields, name) ? fields[name] : undefined;
          // QMTest keeps a command as one text, where we have a list of words.
          return [name, field && value && value.name !== 'text' ? field.fromXml(value) : (value?.text ?? text)];
        }),
      );
    return { line, read: () => ({ name: attributes.class ?? '', args }) };
  });
}

function toTarget(declaration: Declaration, root: string): Target {
  const { name, args } = declaration.read();
  if (!Object.hasOwn(TARGET_CLASSES, name)) {
    throw new InputError(withSuggestion(messages.unknownTarget({ name }), name, Object.keys(TARGET_CLASSES)));
  }
  const { fields, make } = TARGET_CLASSES[name]!;
  return make(combine(fields, [fromObject(fields, args(fields), name, root)]), root);
}

/** The targets in QMTest's XML, or in a file of descriptors, one a line. */
export async function readTargets(path: string, root: string): Promise<Target[]> {
  const file = inputFile(path);
  const declarations = decodeHead(readHead(file)).startsWith('<') ? await fromXml(file) : fromLines(file);
  if (declarations.length === 0) throw new InputError(messages.noTargets(), { file: file.name });
  const targets = new Map<string, Target>();
  for (const declaration of declarations) {
    try {
      const target = toTarget(declaration, root);
      const name = target.name || `target-${targets.size + 1}`;
      if (targets.has(name)) throw new InputError(messages.repeatedTarget({ name }));
      targets.set(name, { ...target, name });
    } catch (error) {
      throw isInputError(error) ? new InputError(error.message, { file: file.name, line: declaration.line }) : error;
    }
  }
  return [...targets.values()];
}
