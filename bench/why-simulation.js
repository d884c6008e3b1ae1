// Histories and test files that exist only as functions, for the search of `qmexpect why` to work on.

export const PASS = { state: 'pass' };
export const ABSENT = { state: 'absent' };
export const UNFIT = { state: 'unfit', reason: 'Cannot find module.' };
export const failing = (cause) => ({
  state: 'fail',
  failure: { outcome: 'FAIL', cause, marks: [cause], shape: cause },
});
export const FAIL = failing('Expected 2, got 1.');

/** mulberry32. */
export function seeded(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** The commits '0' to `count`, each the child of the one before. */
export function straightHistory(count, more = {}) {
  const line = Array.from({ length: count + 1 }, (_, index) => String(index));
  const graph = new Map(
    line
      .map((commit, index) => [commit, [line[index - 1]]])
      .slice(1)
      .reverse(),
  );
  return { graph, line, dirty: false, cut: false, borrowings: ['data'], ...more };
}

/**
 * Asks `investigate` about `ids`, among `tests`. `behave(id, { commit, borrowing, before })` says what a test does in one
 * run: `commit` is undefined today, and `before` holds the files and tests that ran before it.
 */
export async function simulate(investigate, { ids, tests = ids, history, behave, stopAfter = Infinity }) {
  const fileOf = (id) => id.split(' > ')[0];
  const trials = [];
  const run = (trial) => {
    if (trials.push(trial) > stopAfter) return undefined;
    const chosen = trial.tests && new Set(trial.tests);
    const testsIn = (file) => tests.filter((id) => fileOf(id) === file && (!chosen || chosen.has(id)));
    const order = trial.files.flatMap((file) => [file, ...testsIn(file)]);
    const seen = new Map(
      ids
        .filter((id) => order.includes(id))
        .map((id) => [id, behave(id, { ...trial.place, before: order.slice(0, order.indexOf(id)) })]),
    );
    return { testsIn, see: (id) => seen.get(id) ?? ABSENT };
  };
  const trial = { files: [...new Set(ids.map(fileOf))] };
  const question = { ids, first: { trial, observation: run(trial) }, files: [...new Set(tests.map(fileOf))], history };
  const answers = await investigate(question, async (wanted) => run(wanted));
  return { findings: answers.map(({ finding }) => finding), runs: trials.length, trials };
}

/** What `git bisect run` does: it trusts both ends, and one run at each step. */
function plainBisection(count, fails) {
  let [good, bad, runs] = [0, count, 0];
  for (; bad - good > 1; runs++) {
    const middle = (good + bad) >> 1;
    if (fails(middle)) bad = middle;
    else good = middle;
  }
  return { named: bad, runs };
}

/**
 * `rounds` histories of `count` commits, in which a test fails at random at `rate`. If `broken`, one commit also
 * makes it fail for good; if not, any commit that is named is wrong.
 */
export async function compareSearches(investigate, { count, rate, broken, rounds }) {
  const history = straightHistory(count);
  const totals = { why: { right: 0, wrong: 0, runs: 0 }, bisection: { right: 0, wrong: 0, runs: 0 } };
  const note = (total, named, culprit, runs) => {
    if (named !== undefined) total[named === culprit ? 'right' : 'wrong']++;
    total.runs += runs;
  };
  for (let round = 0; round < rounds; round++) {
    const random = seeded(round * 7919 + Math.round(rate * 100));
    const culprit = broken ? 1 + Math.floor(random() * count) : Infinity;
    const fails = (commit) => commit >= culprit || random() < rate;
    const behave = (_, { commit = count }) => (fails(Number(commit)) ? FAIL : PASS);
    const { findings, runs } = await simulate(investigate, { ids: ['a > t'], history, behave });
    note(totals.why, findings[0].kind === 'commit' ? Number(findings[0].commit) : undefined, culprit, runs);
    const plain = plainBisection(count, fails);
    note(totals.bisection, plain.named, culprit, plain.runs);
  }
  return totals;
}
