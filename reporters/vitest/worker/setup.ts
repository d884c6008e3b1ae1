/** The setup file of a project in which some test is to be skipped, or to keep its snapshots. */
import { follow } from './observer.js';
import { SnapshotKeeper } from './snapshots.js';
import { start } from './start.js';

await start({ follow, SnapshotKeeper });
