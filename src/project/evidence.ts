/** How the listed tests failed when they were accepted. The list itself has room only for a signature. */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { accountOf } from '../result/causes.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { makeResultsFolder, RESULTS_FOLDER } from './last-run.js';

/** Accounts by signature and id. */
type Evidence = Map<string, string>;

/** Older accounts stay while there is room, since another branch may still list their failures. */
const MOST_KEPT = 20_000;

const pathIn = (root: string): string => join(root, RESULTS_FOLDER, 'evidence.json');

/** The file only ever adds to a report, so one that is missing or damaged reads as empty. */
function read(root: string): Evidence {
  try {
    const stored = Object.entries(JSON.parse(readFileSync(pathIn(root), 'utf8')) as object);
    return new Map(stored.filter(([, account]) => typeof account === 'string'));
  } catch {
    return new Map();
  }
}

/** Returns a function that tells how a test failed under one of its entries. The file is read when first needed. */
export function evidenceIn(root: string): (id: string, entry: Entry) => string | undefined {
  let evidence: Evidence | undefined;
  return (id, { signatures }) => signatures.map((each) => (evidence ??= read(root)).get(`${each} ${id}`)).find(Boolean);
}

/** Gathers the failures of the runs that are being accepted. */
export class EvidenceKeeper {
  readonly #found: Evidence = new Map();

  add(result: Result): void {
    const signature = isFailure(result.outcome) && this.#found.size < MOST_KEPT && result.get(Result.SIGNATURE);
    if (!signature) return;
    const key = `${signature} ${splitProject(listedId(result))[1]}`;
    if (!this.#found.has(key)) this.#found.set(key, accountOf(result));
  }

  /** An update does not depend on this, so it goes on where nothing can be written. */
  save(root: string): void {
    const found = this.#found;
    if (found.size === 0) return;
    const older = [...read(root)].filter(([key]) => !found.has(key)).slice(0, MOST_KEPT - found.size);
    const draft = `${pathIn(root)}.${process.pid}`;
    try {
      makeResultsFolder(root);
      writeFileSync(draft, `${JSON.stringify(Object.fromEntries([...found, ...older]), undefined, 1)}\n`);
      renameSync(draft, pathIn(root));
    } catch {
      if (existsSync(draft)) rmSync(draft, { force: true });
    }
  }
}
