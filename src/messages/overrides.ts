import { messages, originalTemplates, type Override, setOverrides } from './catalogue.js';
import { InputError, type Place, withSuffix } from './error.js';
import { withSuggestion } from './suggest.js';
import { placeholdersOf, type Values } from './template.js';

/** An override as it was given. */
export interface Rewording {
  readonly tag: string;
  readonly override: unknown;
  /** Where its tag stands. */
  readonly place?: Place | undefined;
  /** The line of its file that each line of its text came from. */
  readonly lines?: readonly number[];
}

/** The tags of messages that are no longer said. A team's file may still reword them. */
const RETIRED = [
  'foreignCache',
  'guiListedMeanwhile',
  'guiRemovedMeanwhile',
  'guiUnfinished',
  'markdownColumns',
  'markdownNotRun',
  'noticeTurboExpiry',
  'noticeTurboInputs',
  'packagesCached',
  'progress',
  'sinceCounts',
  'updateCounts',
];

function checked({ tag, override, place, lines }: Rewording, originals: Readonly<Record<string, string>>): Override {
  if (!Object.hasOwn(originals, tag)) {
    throw new InputError(withSuggestion(messages.unknownTag({ tag }), tag, Object.keys(originals)), place);
  }
  if (typeof override === 'function') return override as Override;
  if (typeof override !== 'string') throw new InputError(messages.badOverride({ tag }), place);
  const known = [...new Set(placeholdersOf(originals[tag]!).map(({ name }) => name!))];
  for (const { name, offset } of placeholdersOf(override)) {
    if (name !== undefined && known.includes(name)) continue;
    const names = known.join(', ') || messages.noPlaceholders();
    const problem =
      name === undefined
        ? messages.badPlaceholder({ tag, example: '%(name)s' })
        : messages.unknownPlaceholder({ tag, name, names });
    throw new InputError(
      problem,
      place && { ...place, line: lines?.[override.slice(0, offset).split('\n').length - 1] },
    );
  }
  return override;
}

/** Rewords the catalogue, in place of earlier overrides. If one of them is wrong, none applies. */
export function overrideMessages(rewordings: readonly Rewording[]): void {
  const originals = originalTemplates();
  setOverrides(
    rewordings
      .filter(({ tag }) => !RETIRED.includes(tag))
      .map((rewording) => [rewording.tag, checked(rewording, originals)] as const),
  );
}

/** A diagnostics file: `#` lines are comments, and `@ tag` starts a message that runs to the next such line. */
export function parseDiagnostics(text: string, file: string): Rewording[] {
  const found = new Map<string, { place: Place; body: { text: string; line: number }[] }>();
  let body: { text: string; line: number }[] | undefined;
  for (const [index, content] of text.split(/\r\n?|\n/).entries()) {
    const place = { file, line: index + 1 };
    if (content.startsWith('#')) continue;
    if (content.startsWith('@')) {
      const tag = content.slice(1).trim();
      if (found.has(tag)) throw new InputError(messages.repeatedTag({ tag }), place);
      found.set(tag, { place, body: (body = []) });
    } else if (content.trim() !== '' || body?.length) {
      if (!body) throw new InputError(messages.textBeforeTag(), place);
      body.push({ text: content.trimEnd(), line: place.line });
    }
  }
  return [...found].map(([tag, { place, body: lines }]) => {
    const override = lines
      .map((line) => line.text)
      .join('\n')
      .trimEnd();
    // An editor would strip the space that parts a prefix from what follows.
    return {
      tag,
      override: tag === 'prefix' && override ? `${override} ` : override,
      place,
      lines: lines.map(({ line }) => line),
    };
  });
}

/** A message by its tag, for callers without types. An unknown tag is named in its place, so that nothing is lost. */
export function diagnostic(tag: string, values: Values = {}, use: 'message' | 'warning' | 'error' = 'message'): string {
  const known = Object.hasOwn(messages, tag) ? (messages[tag as 'prefix'] as (values: Values) => string) : undefined;
  const text = known ? known(values) : messages.unknownTag({ tag });
  if (use === 'message') return text;
  return messages.prefix() + (use === 'error' ? withSuffix(text) : messages.warning({ text }));
}
