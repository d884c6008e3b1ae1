/** Whose is a test? */
import { fileOf, unescapeTitle, withoutProject } from '../result/id.js';
import type { EntryData } from './entry.js';

/** The owners that CODEOWNERS gives the file at a path from the root. */
export type CodeOwners = (path: string) => readonly string[];

/** The first `@name` or `@org/team`. That of an e-mail address or of `vitest@4` is none. */
export function ownerInReason(reason: string = ''): string | undefined {
  return /(?<![\w@/.])@\w(?:[\w./-]*\w)?/.exec(reason)?.[0];
}

/** `entries` are those that decide the test, or have expired. */
export function ownersOf(
  id: string,
  entries: readonly EntryData[],
  codeOwners: CodeOwners | undefined,
): readonly string[] {
  const named = entries.map(({ reason }) => ownerInReason(reason)).find(Boolean);
  return named ? [named] : (codeOwners?.(unescapeTitle(fileOf(withoutProject(id)))) ?? []);
}

export function isOwnedBy(owners: readonly string[], wanted: string): boolean {
  const plain = (name: string): string => name.replace(/^@/, '').toLowerCase();
  return owners.some((owner) => plain(owner) === plain(wanted));
}
