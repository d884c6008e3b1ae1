/** Why the evidence does not settle a case, and what would. */
import { messages } from '../messages/catalogue.js';
import { qmexpectCommand } from '../messages/shell.js';
import { groupBy } from '../result/group.js';
import type { Repository } from './git/repository.js';
import { shortHash } from './progress.js';
import type { Explanation } from './report.js';
import type { Unknown } from './search/finding.js';
import type { Sight } from './search/trial.js';

const SHOWN = 3;
const DEEPEN = 'git fetch --unshallow';

function wordsFor(sight: Sight): string {
  if (sight.state === 'unfit') return messages.whySawUnfit({ reason: sight.reason });
  if (sight.state === 'fail') return messages.whySawOther({ cause: sight.failure.cause });
  return sight.state === 'pass' ? messages.whySawPass() : messages.whySawNothing();
}

function obstaclesOf({ obstacles = [] }: Unknown): string[] {
  return [...groupBy(obstacles, ({ sight }) => wordsFor(sight))].slice(0, SHOWN).map(([what, [first, ...more]]) => {
    if (!first!.commit) return messages.whySawToday({ what });
    const commit = shortHash(first!.commit);
    return more.length > 0
      ? messages.whySawAtMany({ commit, count: more.length, what })
      : messages.whySawAt({ commit, what });
  });
}

export function explainUnknown(unknown: Unknown, repository: Repository | string): Explanation {
  const { why, range } = unknown;
  const script = qmexpectCommand(['why', '--script', 'NAME']);
  const log = range && `git log --oneline ${shortHash(range.from)}..${shortHash(range.to)}`;
  const look = messages.whyLookAt({ command: log ?? 'git log --oneline' });
  // Where the commit could not even be laid out, the obstacle says what to do.
  const unfit = unknown.obstacles?.some(({ sight }) => sight.state === 'unfit');
  const [reason, next] = {
    'cannot-run': [messages.whyCannotRun(), messages.whyCannotRunNext()],
    'needs-others': [messages.whyNeedsOthers(), messages.whyNeedsOthersNext()],
    'no-polluter': [messages.whyNoPolluter(), messages.whyNoPolluterNext()],
    'no-history': [messages.whyNoHistory(), messages.whyNoHistoryNext()],
    'not-in-copy': [
      messages.whyNotInCopy(),
      unfit ? messages.whyUnfitNext({ command: script }) : messages.whyBuildNext({ command: script }),
    ],
    'not-at-head': [messages.whyNotAtHead(), messages.whyLookAt({ command: 'git diff HEAD' })],
    'stepped-over': [messages.whySteppedOver(), look],
    'too-flaky': [messages.whyTooFlaky(), look],
    built: [messages.whyBuilt(), messages.whyBuildNext({ command: script })],
    shallow: [messages.whyShallow(), messages.whyShallowNext({ command: DEEPEN })],
    interrupted: [messages.whyInterrupted(), messages.whyInterruptedNext()],
  }[why] as [string, string];
  const evidence = [
    ...(range ? [messages.whyRange({ count: range.count, from: shortHash(range.from), to: shortHash(range.to) })] : []),
    ...obstaclesOf(unknown),
    ...(why === 'no-history' && typeof repository === 'string' ? [repository] : []),
  ];
  return {
    finding: reason,
    evidence,
    next,
    reason: [reason, ...evidence].join(' '),
    ...(range && { range }),
    ...(why === 'shallow' && { command: DEEPEN }),
  };
}
