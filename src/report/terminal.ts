import type Picocolors from 'picocolors';
import { createRequire } from 'node:module';
import { stripColour } from '../result/text.js';

export type Colours = ReturnType<typeof Picocolors.createColors>;

/** Colour on a terminal, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function coloursFor(terminal: boolean = false): Colours {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  // A runner that the command has started prints nothing of ours, and need not wait for this.
  const picocolors = createRequire(import.meta.url)('picocolors') as typeof Picocolors;
  if (NO_COLOR || FORCE_COLOR === '0' || FORCE_COLOR === 'false') return picocolors.createColors(false);
  return picocolors.createColors(Boolean(FORCE_COLOR) || (terminal && TERM !== 'dumb'));
}

/** Users' text for a terminal or a CI log: it cannot move the cursor, or pass for a workflow command. */
export function printable(text: string): string {
  return stripColour(text)
    .replaceAll('\r\n', '\n')
    .replace(
      /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/gu,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .replace(/^([^\S\n]*):(?=:)/gm, '$1:\\')
    .replace(/##(?=(?:vso|teamcity)?\[)/g, '##\\');
}
