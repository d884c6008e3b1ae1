/** Which entries decide for an id. It follows docs/reference/expectations.md, and shares no code with the product. */
import { factsOf } from '../model/entries.js';

const partsOf = ({ id }) => id.split(/(?<!\\)\*/);

function matches(entry, id) {
  const parts = partsOf(entry);
  if (parts.length === 1) return entry.id === id;
  if (/> <(load|beforeAll|afterAll)>( <\d+>)?$/.test(id)) return false;
  return new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}$`).test(id);
}

/** An exact id beats a pattern, then the longer literal text wins, then more conditions. */
function rank(entry) {
  const parts = partsOf(entry);
  return (parts.length === 1 ? 1e6 : parts.join('').length * 100) + entry.conditions.length;
}

/** The outcomes that the project's list expects of an id, in one of the runner's projects. */
export function listedAs(trial, project, id, view) {
  const facts = factsOf(trial, view);
  const applying = project.entries.filter(
    (entry) => !entry.expired && entry.conditions.every(([name, value]) => facts[name] === value) && matches(entry, id),
  );
  const best = Math.max(...applying.map(rank));
  return applying.filter((entry) => rank(entry) === best).flatMap(({ outcomes }) => outcomes);
}
