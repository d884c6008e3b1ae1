import { splitProject, withProject } from '../result/id.js';
import { joinMount, type Mount } from '../result/mounts.js';
import { Database, type Item } from './database.js';

/** Other databases, each at a folder: the item `x` of the one mounted at `y` is `y/x`. */
export class MountDatabase extends Database {
  readonly mounts: ReadonlyMap<Mount, Database>;

  constructor(mounts: Iterable<readonly [Mount, Database]>) {
    super();
    this.mounts = new Map(mounts);
  }

  *items(): Iterable<Item> {
    for (const [mount, database] of this.mounts) {
      for (const { kind, id } of database.items()) {
        const [project, rest] = splitProject(id);
        yield { kind, id: withProject(joinMount(mount, rest), project) };
      }
    }
  }
}
