import { TITLES } from './features.js';

/**
 * Every file, suite and test of a project in definition order, each with its id as docs/reference/expectations.md defines it.
 * `around` is the file and the suites that hold it, outermost first. `stem` is the id without an ordinal.
 */
export function placesOf(project) {
  const places = [];
  const counts = new Map();
  const visit = (node, stem, around) => {
    const type = around.length === 0 ? 'file' : node.children ? 'suite' : 'test';
    const ordinal = (counts.get(type + stem) ?? 0) + 1;
    counts.set(type + stem, ordinal);
    const place = { type, node, stem, around, id: ordinal > 1 ? `${stem} <${ordinal}>` : stem };
    places.push(place);
    for (const child of node.children ?? [])
      visit(child, `${stem} > ${TITLES[child.title] ?? child.title}`, [...around, place]);
  };
  for (const file of project.files) visit(file, `${project.name}/${file.name}`, []);
  return places;
}

/** The id of a suite's hook, which has the suite's ordinal at its end. */
export const hookId = ({ id, stem }, step) => `${stem} > <${step}>${id.slice(stem.length)}`;

export const testsOf = (places) => places.filter(({ type }) => type === 'test');

/** The tests that are this place or lie within it. */
export const testsWithin = (place, places) =>
  testsOf(places).filter((test) => test === place || test.around.includes(place));

export const isMarkedSkipped = (test) =>
  [test, ...test.around].some(({ node }) => ['skip', 'todo'].includes(node.mode));

export const fileOf = (place) => place.around[0] ?? place;

/** The views in which a fault fires. */
export const firesIn = (fault, views) => (fault ? views.filter((view) => fault.in?.includes(view) ?? true) : []);
