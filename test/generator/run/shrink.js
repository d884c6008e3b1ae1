import { settled } from '../model/trial.js';

/** Without these a trial, a node, a fault or an entry is no longer one. */
const NEEDED = [
  'runner',
  'way',
  'projects',
  'name',
  'files',
  'entries',
  'title',
  'children',
  'hooks',
  'kind',
  'id',
  'outcomes',
  'conditions',
  'in',
];

/** The paths of all that could go, each before its own parts. */
function removable(value, path = []) {
  return Object.entries(value).flatMap(([key, part]) => {
    const own = NEEDED.includes(key) ? [] : [[...path, key]];
    const opaque = typeof part !== 'object' || ['outcomes', 'in'].includes(key) || path.at(-1) === 'conditions';
    return opaque ? own : [...own, ...removable(part, [...path, key])];
  });
}

function without(trial, path) {
  const smaller = structuredClone(trial);
  const parent = path.slice(0, -1).reduce((value, key) => value[key], smaller);
  if (Array.isArray(parent)) parent.splice(Number(path.at(-1)), 1);
  else delete parent[path.at(-1)];
  return settled(smaller);
}

/** Takes one part of the trial away after another, for as long as `stillFails` holds of what is left. */
export async function shrink(trial, stillFails) {
  let smallest = trial;
  for (let index = 0; index < removable(smallest).length;) {
    const smaller = without(smallest, removable(smallest)[index]);
    const usable = smaller.projects.length > 0 && JSON.stringify(smaller).length < JSON.stringify(smallest).length;
    if (usable && (await stillFails(smaller))) smallest = smaller;
    else index++;
  }
  return smallest;
}
