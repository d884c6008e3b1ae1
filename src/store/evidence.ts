/** How the listed tests failed when they were accepted. The list itself has room only for a signature. */
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { accountOf } from '../result/account.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import { makeResultsFolder, RESULTS_FOLDER } from './last-run.js';

/** Accounts by signature and id. */
type Evidence = Map<string, string>;

/** The most accounts that are kept beside those of the runs just accepted. Another branch may still list them. */
const OLDER_KEPT = 5000;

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

/** Adds the failures of the runs. An update does not depend on this, so it goes on where nothing can be written. */
export function keepEvidence(root: string, runs: readonly StoredRun[]): void {
  const found: Evidence = new Map();
  for (const run of runs) {
    run.read((result) => {
      const [signature] = isFailure(result.outcome) ? signaturesOf(result) : [];
      if (signature) found.set(`${signature} ${splitProject(listedId(result))[1]}`, accountOf(result));
    });
  }
  if (found.size === 0) return;
  const older = [...read(root)].filter(([key]) => !found.has(key)).slice(0, OLDER_KEPT);
  const draft = `${pathIn(root)}.${process.pid}`;
  try {
    makeResultsFolder(root);
    writeFileSync(draft, `${JSON.stringify(Object.fromEntries([...found, ...older]), undefined, 1)}\n`);
    renameSync(draft, pathIn(root));
  } catch {
    if (existsSync(draft)) rmSync(draft, { force: true });
  }
}
