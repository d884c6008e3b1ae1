import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readRuns } from '../../src/formats/read.js';
import { project } from '../support/project.js';

export const sample = (name) => resolve('test/data/qmtest', name);
export const sampleBytes = (name) => readFileSync(sample(name));

/** A folder with the command installed, for tests that need no runner. */
export const folder = (files = {}) => project('vitest4', files, { gate: false });

/** All that the readers make of the named files of a project. */
export async function read(place, ...names) {
  const runs = await readRuns(
    names.map((name) => ({ path: resolve(place.dir, name), name })),
    place.dir,
  );
  const results = [];
  const ends = runs.map((run) => run.read((result) => results.push(result.toJSON())));
  return {
    results,
    ends,
    end: ends[0],
    header: runs[0].header,
    outcomes: Object.fromEntries(results.map(({ id, outcome }) => [id, outcome])),
    notes: Object.fromEntries(results.map(({ id, annotations }) => [id, annotations])),
  };
}

let scratch;

/** The same for one file with this content. */
export function readContent(content) {
  scratch ??= folder();
  return read(scratch.write({ input: content }), 'input');
}
