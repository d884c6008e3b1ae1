/**
 * Compares the signatures of runs of one suite. `runs` has, for each runner from the oldest version on, the signatures
 * by title of its `plain` and its `worse` variant.
 */
export function ratesOf(runs, isValued = () => true) {
  const [first] = Object.values(runs);
  const shared = Object.keys(first.plain);
  const each = Object.entries(runs);
  return {
    shared,
    moved: shared.filter((title) =>
      each.some(([, run]) => run.plain[title] !== first.plain[title] || run.worse[title] !== first.worse[title]),
    ),
    valued: [...new Set(each.flatMap(([, { plain }]) => Object.keys(plain)))].filter(isValued),
    missed: [
      ...new Set(
        each.flatMap(([, { plain, worse }]) =>
          Object.keys(plain).filter((title) => isValued(title) && plain[title] === worse[title]),
        ),
      ),
    ],
  };
}

/** The signatures of a results file's failures, by the test's title. */
export function signaturesIn(text, annotation = 'qmexpect.signature') {
  const failures = text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ outcome }) => outcome === 'FAIL' || outcome === 'ERROR');
  return Object.fromEntries(
    failures.map(({ id, annotations }) => [id.replace(/^.*? > /, ''), annotations[annotation]]),
  );
}
