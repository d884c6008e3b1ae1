/** A process that is killed says nothing more. So it notes each test on disk, `+` as it starts and `-` as it ends. */
export function markLine(test: string, running: boolean): string {
  return `${running ? '+' : '-'}${test}\n`;
}

/** The tests that had started and not ended. */
export function stillRunning(marks: string): string[] {
  const running = new Set<string>();
  for (const line of marks.split('\n')) {
    if (line[0] === '+') running.add(line.slice(1));
    else running.delete(line.slice(1));
  }
  return [...running];
}
