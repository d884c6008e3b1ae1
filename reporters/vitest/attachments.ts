import type { TestCase } from 'vitest/node';
import { pathFrom } from '../../src/result/paths.js';
import { Result } from '../../src/result/result.js';

/** Records what the test said through `annotate`, and the files that it or Vitest attached, such as a screenshot. */
export function noteAttachments(result: Result, test: TestCase, root: string): void {
  const annotations = test.annotations();
  // Vitest 3 has no artifacts.
  const artifacts = (test.artifacts?.() ?? []) as readonly { attachments?: readonly { path?: string }[] }[];
  if (annotations.length + artifacts.length === 0) return;
  const paths = [
    ...annotations.map(({ attachment }) => attachment),
    ...artifacts.flatMap(({ attachments }) => attachments),
  ]
    .flatMap((attachment) => attachment?.path ?? [])
    .filter((path) => !/^https?:/.test(path));
  result.annotate({
    'qmexpect.notes': annotations.map(({ type, message }) => `${type}: ${message}`).join('\n') || undefined,
    [Result.ATTACHMENTS]: paths.map((path) => pathFrom(root, path)).join('\n') || undefined,
  });
}
