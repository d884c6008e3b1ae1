import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isWithin } from '../../result/paths.js';
import { Result } from '../../result/result.js';
import { extensionOf, IMAGE_TYPES, type Row } from './model.js';

const MEGABYTE = 2 ** 20;
const IMAGE_LIMIT = 2 * MEGABYTE;
const REPORT_LIMIT = 20 * MEGABYTE;

export function recordedAttachments(rows: readonly Row[]): Set<string> {
  return new Set(rows.flatMap(({ annotations }) => annotations[Result.ATTACHMENTS]?.split('\n') ?? []));
}

/** The attachment, if it is a plain file inside the project once links are followed. A results file may name any path. */
export function findAttachment(root: string, recorded: string): { path: string; size: number } | undefined {
  try {
    const path = realpathSync(resolve(root, recorded));
    const stats = statSync(path);
    return stats.isFile() && isWithin(realpathSync(root), path) ? { path, size: stats.size } : undefined;
  } catch {
    return undefined;
  }
}

/** Attached images as `data:` addresses, for as long as there is room. The unexpected results come first. */
export function embedImages(root: string, rows: readonly Row[]): Record<string, string> {
  const images: Record<string, string> = {};
  let room = REPORT_LIMIT;
  for (const recorded of recordedAttachments(rows)) {
    const type = IMAGE_TYPES.get(extensionOf(recorded));
    const file = type && findAttachment(root, recorded);
    if (!file || !IMAGE_TYPES.has(extensionOf(file.path)) || file.size > Math.min(room, IMAGE_LIMIT)) continue;
    room -= file.size;
    images[recorded] = `data:${type};base64,${readFileSync(file.path, 'base64')}`;
  }
  return images;
}
