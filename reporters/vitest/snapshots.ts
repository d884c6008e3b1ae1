const HEADING = 'Obsolete snapshots found when no snapshot update is expected.\n';

export function isObsoleteSnapshots({ message }: { message?: string }): boolean {
  return typeof message === 'string' && message.startsWith(HEADING);
}

/** Whether a snapshot's key is one of the test with this full name. It may have a hint, which follows the name. */
export function belongsTo(key: string, test: string): boolean {
  return key.replace(/ \d+$/, '') === test || key.startsWith(`${test} > `);
}

/**
 * In CI, Vitest 4 and 5 fail a file for snapshots that no test reached. Returns the error's message
 * without those of the excused tests, which stopped short of them, or nothing if no other is left.
 */
export function withoutSnapshotsOf(excused: readonly string[], message: string): string | undefined {
  const keys = `\n${message.slice(HEADING.length, -1)}`.split('\n· ').slice(1);
  const left = keys.filter((key) => !excused.some((test) => belongsTo(key, test)));
  return left.length > 0 || keys.length === 0 ? HEADING + left.map((key) => `· ${key}\n`).join('') : undefined;
}
