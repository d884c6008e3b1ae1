/**
 * The text of a results file, for tests of what reads one. A test is `'OUTCOME'`, `'OUTCOME signature'`, or
 * `{ outcome, ...annotations }`. Every file of a test counts as loaded unless `end` says otherwise.
 */
export function resultsFile(tests, { facts = {}, header = {}, end = {} } = {}) {
  const { os = 'linux', arch = 'x64', node = '20', runner = 'vitest', ...own } = facts;
  const annotations = {
    'qmexpect.os': os,
    'qmexpect.arch': arch,
    'qmexpect.node': node,
    'qmexpect.runner': runner,
    ...own,
  };
  const results = Object.entries(tests).map(([id, test]) => {
    const [word, signature] = typeof test === 'string' ? test.split(' ') : [];
    const { outcome, ...notes } = word ? { outcome: word, 'qmexpect.signature': signature } : test;
    const kind = id.endsWith('> <afterAll>')
      ? 'resource_cleanup'
      : /> <(?:load|beforeAll)>$/.test(id)
        ? 'resource_setup'
        : 'test';
    return { kind, id, outcome, annotations: notes };
  });
  const loaded = [...new Set(results.filter(({ id }) => !id.endsWith('> <load>')).map(({ id }) => id.split(' > ')[0]))];
  const footer = end ? [{ end: { complete: true, problems: [], loaded, ...end } }] : [];
  return [{ qmexpect: 1, annotations, ...header }, ...results, ...footer]
    .map((record) => `${JSON.stringify(record)}\n`)
    .join('');
}
