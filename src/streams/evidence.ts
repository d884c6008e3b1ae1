import { Result } from '../result/result.js';

/** How a result failed, as text. */
export function evidenceOf(result: Result): string {
  const exception = result.get(Result.EXCEPTION) ?? result.cause;
  const diff = result.get(Result.DIFF);
  const parts = [exception, diff && !exception.includes(diff) ? diff : '', result.get(Result.TRACEBACK)];
  return parts.filter(Boolean).join('\n\n');
}

/** The file of a result's failure, from the root, with the line and column where they are known. */
export function locationOf(result: Result | undefined): { path: string; line?: number; column?: number } | undefined {
  const [, path, line, column] = /^(.+?)(?::(\d{1,9})(?::(\d{1,9}))?)?$/.exec(result?.get(Result.LOCATION) ?? '') ?? [];
  return path ? { path, line: Number(line) || undefined, column: Number(column) || undefined } : undefined;
}
