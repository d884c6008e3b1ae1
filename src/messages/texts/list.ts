/** What judging finds: reasons for red, and notices on the entries. */
export const listTexts = {
  redVerdict: '%(count)d %(count){result is|results are} %(verdict)s, and failOn makes that red.',
  redRegressions: '%(count)d unexpected %(count){failure|failures}.',
  redStale: '%(count)d %(count){entry is|entries are} stale, and failOn makes that red.',
  redCutShort: '%(source)s was cut short, so some tests have no result.',
  redNoTests: '%(source)s holds no tests.',
  redShardMissing: 'Shard %(shard)s is missing.',
  redShardRepeated: 'Shard %(shard)s is given more than once: %(sources)s.',
} as const;
