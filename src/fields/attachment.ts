import { messages } from '../messages/catalogue.js';
import { TupleField } from './collections.js';
import { element, expectElement, Field, type FormControl, type PostedForm, refuse, type XmlValue } from './field.js';
import { TextField } from './scalars.js';

/** A file that goes with something else. It is named here, not read. */
export interface Attachment {
  readonly location: string;
  readonly fileName: string;
  readonly mimeType: string;
  readonly description: string;
}

const TAGS = { location: 'location', fileName: 'filename', mimeType: 'mime-type', description: 'description' };
const KEYS = Object.keys(TAGS) as (keyof Attachment)[];
const LABELS = [messages.labelLocation, messages.labelFileName, messages.labelMimeType, messages.labelDescription];
const PARTS = new TupleField<string[]>(LABELS.map((title) => new TextField({ title })));

function partsOf(attachment: Attachment): string[] {
  return KEYS.map((key) => attachment[key]);
}

/** An attachment or none. As text it is a path, or `['location', 'file name', 'MIME type', 'description']`. */
export class AttachmentField extends Field<Attachment | null> {
  protected empty(): null {
    return null;
  }

  validate(value: unknown): Attachment | null {
    if (value === null) return null;
    if (typeof value === 'string') return this.validate(/^\s*\[\s*["']/.test(value) ? PARTS.fromText(value) : [value]);
    if (typeof value !== 'object') return refuse(messages.notAttachment, value);
    const parts: unknown[] = Array.isArray(value) ? value : partsOf(value as Attachment);
    if (parts[0] === undefined || parts.some((part) => part !== undefined && typeof part !== 'string')) {
      return refuse(messages.notAttachment, value);
    }
    const [location = '', fileName, mimeType, description = ''] = parts as (string | undefined)[];
    if (!location) return null;
    return {
      location,
      fileName: fileName || location.split(/[\\/]/).at(-1)!,
      mimeType: mimeType || 'application/octet-stream',
      description,
    };
  }

  override toText(attachment: Attachment | null): string {
    return attachment ? PARTS.toText(partsOf(attachment)) : '';
  }

  override toXml(attachment: Attachment | null): XmlValue {
    return element('attachment', attachment ? KEYS.map((key) => element(TAGS[key], attachment[key])) : []);
  }

  override fromXml(xml: XmlValue): Attachment | null {
    const { children } = expectElement(xml, 'attachment');
    return this.validate(KEYS.map((key) => children.find(({ name }) => name === TAGS[key])?.text ?? ''));
  }

  override toForm(name: string, attachment: Attachment | null = this.default): FormControl {
    const { parts } = PARTS.toForm(name, attachment ? partsOf(attachment) : undefined);
    return this.control(name, { type: 'group', values: [], parts });
  }

  override fromForm(name: string, form: PostedForm): Attachment | null {
    return this.validate(PARTS.fromForm(name, form));
  }
}
