const HEADING = 'Obsolete snapshots found when no snapshot update is expected.\n';

export function isObsoleteSnapshots({ message }: { message?: string }): boolean {
  return typeof message === 'string' && message.startsWith(HEADING);
}

/**
 * In CI, Vitest 4 and 5 fail a file for snapshots that no test reached. Returns the error's message
 * without those of the excused tests, which stopped short of them, or nothing if no other is left.
 */
export function withoutSnapshotsOf(excused: readonly string[], message: string): string | undefined {
  const keys = `\n${message.slice(HEADING.length, -1)}`.split('\n· ').slice(1);
  const left = keys.filter((key) => {
    const name = key.replace(/ \d+$/, '');
    // A snapshot may have a hint, which follows the test's name.
    return !excused.some((test) => name === test || name.startsWith(`${test} > `));
  });
  return left.length > 0 || keys.length === 0 ? HEADING + left.map((key) => `· ${key}\n`).join('') : undefined;
}
