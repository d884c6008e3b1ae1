/** Ids as people type them, or copy them from a runner's output. */
import { SEPARATOR, unescape } from '../result/id.js';

const MARK = /^(?:[●✕×❯✓✘]\s*|["'`‘“])/;
const SEPARATED = /^([^>›»]*?\.[cm]?[jt]sx?)((?::\d+)*\s*(?:[>›»]|::)\s*)(.*)$/s;
const SPACED = /^([^\s>›»]*?\.[cm]?[jt]sx?)(:?\s+|$)(.*)$/s;
/** Not the end of `=>`, `->`, `<load>` or `<2>`. */
const TYPED_SEPARATOR = /\s*(?:[›»]|(?<![\\=-]|<\w+)>)\s*/g;

export interface TypedId {
  /** The test file, as an id would spell it. */
  readonly file: string;
  readonly separator: string;
  readonly titles: string;
}

/** Nothing if the id does not start with the path of a script. */
export function splitTyped(id: string): TypedId | undefined {
  const text = id.replace(MARK, '');
  const [separated, spaced] = [SEPARATED.exec(text), SPACED.exec(text)];
  // `a.js reads b.js > well` is about a.js.
  const [, path, separator = '', titles = ''] = (spaced && spaced[1] !== separated?.[1] ? spaced : separated) ?? [];
  const file = path?.replace(/\\\\|\\(?![[(*])/g, '/').replace(/^\/|(?<=^|\/)\.\//g, '');
  return file === undefined ? undefined : { file, separator, titles };
}

export function withSeparators(titles: string): string {
  return titles.replace(TYPED_SEPARATOR, SEPARATOR);
}

/** The same text however the titles are joined and escaped, and whatever an editor or a chat has done to them. */
export function looseKey(titles: string): string {
  return unescape(titles.replace(MARK, ''))
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\p{Cf}\p{Variation_Selector}]/gu, '')
    .replace(/["`‘-‟′″]/g, "'")
    .replace(/[\p{Pd}−]+/gu, '-')
    .replace(/[\s>›»]+/g, ' ')
    .replace(/^[\s']+|[\s'.,;]+$/g, '');
}

/** Where a line's titles may end and its reason begin: as it was read, and as its writer may have meant. */
export function readingsOf(
  titles: string,
  reason: string | undefined,
): { titles: string; reason: string | undefined }[] {
  const cut = Array.from(titles.matchAll(/ #(?=\S)/g), ({ index }) => ({
    titles: titles.slice(0, index).trimEnd(),
    reason: [titles.slice(index + 1), reason].filter(Boolean).join(' '),
  }));
  const timed = / \(?\d+(?:\.\d+)? ?m?s\)?$/.exec(titles);
  return [
    { titles, reason },
    ...cut,
    ...(timed ? [{ titles: titles.slice(0, timed.index), reason }] : []),
    ...(reason ? [{ titles: `${titles} # ${reason}`, reason: undefined }] : []),
  ];
}
