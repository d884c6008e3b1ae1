import { messages } from './catalogue.js';

/** A line of a file, counted from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

export function formatPlace({ file, line }: Place): string {
  return line ? `${file}:${line}` : file;
}

/** A wrong call or unreadable input. The message is complete, so no stack is shown, and the command exits 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly place: Place | undefined;

  constructor(problem: string, place?: Place, options?: ErrorOptions) {
    super(place ? `${formatPlace(place)}: ${problem}` : problem, options);
    this.place = place;
  }
}

/** Goes by name, since the ES module and CommonJS builds can both be loaded in one process. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | null | undefined)?.code;
}

/** An error's text with the team's suffix, if there is one, on a line of its own. */
export function withSuffix(text: string): string {
  return [text, messages.suffix()].filter(Boolean).join('\n');
}

/** What to tell a person about anything that was thrown inside qmexpect. */
export function explain(error: unknown): string {
  if (isInputError(error)) return withSuffix(error.message);
  return withSuffix(
    messages.internalError({ detail: error instanceof Error ? (error.stack ?? error.message) : String(error) }),
  );
}
