import { fileId, unescapeTitle } from './id.js';

/** A mount is a folder, as a path from the root. The root itself is ''. */
export type Mount = string;

/** The folders that hold a file (given as the first part of an id), nearest first and the root last. */
export function mountsAbove(file: string): Mount[] {
  const folders = unescapeTitle(file).split('/').slice(0, -1);
  const mounts = folders.map((_, index) => folders.slice(0, folders.length - index).join('/'));
  // A typed `./` is no folder of its own.
  return [...mounts.filter((mount) => mount && !/(?:^|\/)\.(?:\/|$)/.test(mount)), ''];
}

function prefixOf(mount: Mount): string {
  return mount && fileId(`${mount}/`);
}

/** The id from the root of what the mount calls `id`. */
export function joinMount(mount: Mount, id: string): string {
  return prefixOf(mount) + id;
}

/** What the mount calls `id`, if it is inside. */
export function splitMount(mount: Mount, id: string): string | undefined {
  const prefix = prefixOf(mount);
  return id.startsWith(prefix) ? id.slice(prefix.length) : undefined;
}
