/** A finding as people and scripts read it. */
import { RUN_CONDITIONS } from '../expectations/conditions.js';
import type { Entry } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { messages } from '../messages/catalogue.js';
import { qmexpectCommand } from '../messages/shell.js';
import { git } from '../project/git.js';
import { groupBy } from '../result/group.js';
import { fileOf, splitProject } from '../result/id.js';
import { type Annotations, isFailure, Result } from '../result/result.js';
import { givenAnnotations } from '../result/run.js';
import { compareSignatures, SIGNATURE } from '../result/signature.js';
import type { Job } from '../run/job.js';
import { argumentsLike } from './jobs.js';
import type { LastRun } from './last-run.js';
import { type Diagnosis, type Explanation, shortHash } from './report.js';
import type { Repository } from './repository.js';
import type { Finding, Unknown } from './search/finding.js';
import type { Answer } from './search/investigate.js';
import { type TrialOutcome, WORKING_TREE } from './search/trial.js';
import { borrowed } from './worktree/worktree.js';

interface Difference {
  readonly name: string;
  readonly run: string;
  readonly here: string | null;
}

function describe(annotations: Annotations): Map<string, string | undefined> {
  return new Map([
    ...givenAnnotations(annotations),
    ...RUN_CONDITIONS.map((name) => [name, annotations[`qmexpect.${name}`]] as const),
    ['machine', annotations['qmtest.run.uname']],
  ]);
}

/** How this machine differs from the one that a run was made on, as far as the run recorded it. */
function differences(recorded: Annotations, own: Annotations): Difference[] {
  const [run, here] = [describe(recorded), describe(own)];
  return [...run]
    .filter(([name, value]) => value !== undefined && value !== here.get(name))
    .map(([name, value]) => ({ name, run: value!, here: here.get(name) ?? null }));
}

const SHOWN = 3;
const DEEPEN = 'git fetch --unshallow';

function wordsFor(outcome: TrialOutcome): string {
  if (outcome.state === 'unfit') return messages.whySawUnfit({ reason: outcome.reason });
  if (outcome.state === 'fail') return messages.whySawOther({ cause: outcome.failure.cause });
  return outcome.state === 'pass' ? messages.whySawPass() : messages.whySawNothing();
}

function obstaclesOf({ obstacles = [] }: Unknown): string[] {
  return [...groupBy(obstacles, ({ outcome }) => wordsFor(outcome))].slice(0, SHOWN).map(([what, [first, ...more]]) => {
    if (!first!.commit) return messages.whySawToday({ what });
    const commit = shortHash(first!.commit);
    return more.length > 0
      ? messages.whySawAtMany({ commit, count: more.length, what })
      : messages.whySawAt({ commit, what });
  });
}

function explainUnknown(unknown: Unknown, repository: Repository | string): Explanation {
  const { why, range } = unknown;
  const script = qmexpectCommand(['why', '--script', 'NAME']);
  const log = range && `git log --oneline ${shortHash(range.from)}..${shortHash(range.to)}`;
  const look = messages.whyLookAt({ command: log ?? 'git log --oneline' });
  // Where the commit could not even be laid out, the obstacle says what to do.
  const unfit = unknown.obstacles?.some(({ outcome }) => outcome.state === 'unfit');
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

const NAMED = 5;

export interface Circumstances {
  readonly job: Job;
  /** Or why there is none. */
  readonly repository: Repository | string;
  readonly last: LastRun | undefined;
  /** This machine's annotations, and the results of the first run on it. */
  readonly here: Annotations;
  readonly results: ReadonlyMap<string, Result>;
  /** The entries of the tests that are listed. */
  readonly listed: ReadonlyMap<string, Entry>;
}

type Of<Kind> = Extract<Finding, { kind: Kind }>;

function some(names: readonly string[]): string {
  const named = names.slice(0, NAMED).join(', ');
  return names.length > NAMED ? messages.whyAndMore({ named, count: names.length - NAMED }) : named;
}

function flaky(id: string, { passed, failed, failure }: Of<'flaky'>, { last }: Circumstances): Explanation {
  const [project, rest] = splitProject(id);
  const earlier = last?.failures.get(id)?.result;
  const seen = [failure.outcome, earlier?.outcome ?? 'PASS'].filter(isFailure);
  const marks = [...failure.marks, earlier?.get(Result.SIGNATURE) ?? ''].filter((mark) => SIGNATURE.test(mark));
  const line = formatEntry({
    outcomes: [...(seen.length > 0 ? seen : ['FAIL' as const]), 'PASS'],
    id: rest,
    conditions: project ? [{ name: 'project', values: [project] }] : [],
    signatures: [...new Set(marks)].sort(),
    reason: messages.whyFlakyReason(),
  });
  const evidence = [messages.whyFlakyEvidence({ passed, failed, cause: failure.cause })];
  return { finding: messages.whyFlaky(), evidence, next: messages.whyFlakyNext({ line }), passed, failed, line };
}

function order(id: string, { polluters, after, alone }: Of<'order'>, { job }: Circumstances): Explanation {
  const inOrder = polluters.some((polluter) => fileOf(polluter) !== fileOf(id)) ? ['-j', '1'] : [];
  const command = qmexpectCommand(['run', ...inOrder, ...argumentsLike(job, [...polluters, id])]);
  const named = polluters.map((one) => (one === fileOf(one) ? messages.whyLoading({ file: one }) : one));
  return {
    finding: (named.length > 1 ? messages.whyOrderMany : messages.whyOrder)({ polluter: named.join('\n') }),
    evidence: [messages.whyOrderEvidence({ failed: after.failed, passed: alone.passed })],
    next: messages.whyOrderNext({ command }),
    polluter: polluters.length > 1 ? polluters : polluters[0],
    command,
  };
}

function passes(id: string, { passed, otherFiles }: Of<'passes'>, { last, here }: Circumstances): Explanation {
  const machine = last?.failures.get(id)?.header.annotations;
  const found = machine ? differences(machine, here) : [];
  const evidence = [
    otherFiles > 0 ? messages.whyPassesAfter({ passed, count: otherFiles }) : messages.whyPassesEvidence({ passed }),
    ...found.map(({ name, run, here: own }) => messages.whyDiffers({ name, run, here: own ?? '-' })),
    ...(machine && found.length === 0 ? [messages.whySameMachine()] : []),
  ];
  const next = found.length > 0 ? messages.whyPassesThere() : messages.whyPassesNext();
  return { finding: messages.whyPasses(), evidence, next, differences: found };
}

function dated(
  found: Of<'commit' | 'older' | 'new'>,
  subject: string,
  { loose }: Repository,
  listed: boolean,
): Explanation {
  const command = qmexpectCommand(['accept']);
  const { commit } = found;
  const [short, uncommitted] = [shortHash(commit), commit === WORKING_TREE];
  const files = [...new Set([...loose.changed, ...loose.untracked])].sort();
  if (found.kind === 'older') {
    const { there, otherwise } = found;
    return {
      finding: messages.whyOlder({ commit: short, subject }),
      evidence: [
        otherwise
          ? messages.whyOlderOtherwise({ failed: there.failed, cause: otherwise.cause })
          : messages.whyOlderEvidence({ failed: there.failed }),
      ],
      next: listed ? messages.whyListedNext() : messages.whyOlderNext({ command }),
      since: commit,
      subject,
    };
  }
  if (found.kind === 'new') {
    const next = listed ? messages.whyListedNext() : messages.whyNewNext({ command });
    if (uncommitted) return { finding: messages.whyNewUncommitted(), evidence: [], next, commit: null };
    const evidence = [messages.whyNewEvidence({ tried: found.tried, count: found.count })];
    return { finding: messages.whyNew({ commit: short, subject }), evidence, next, commit, subject };
  }
  const { parent, there, before } = found;
  const counts = { failed: there.failed, passed: before.passed, runs: before.passed + before.failed };
  if (uncommitted) {
    const evidence = [
      (listed ? messages.whyListedEvidence : messages.whyUncommittedEvidence)(counts),
      messages.whyChanged({ files: some(files) }),
    ];
    const next = messages.whyLookAt({ command: loose.changed.length > 0 ? 'git diff HEAD' : 'git status' });
    return { finding: listed ? messages.whyUncommittedListed() : messages.whyUncommitted(), evidence, next, files };
  }
  return {
    finding: (listed ? messages.whyCommitListed : messages.whyCommit)({ commit: short, subject }),
    evidence: [
      listed
        ? messages.whyListedEvidence(counts)
        : messages.whyCommitEvidence({ ...counts, parent: shortHash(parent) }),
    ],
    next: messages.whyLookAt({ command: `git diff ${shortHash(parent)} ${short}` }),
    commit,
    subject,
    parent,
  };
}

/** What the reader must know to trust the finding. */
function caveats({ id, finding }: Answer, { repository, last, results, listed }: Circumstances): string[] {
  const [was, is] = [last?.failures.get(id)?.result.get(Result.SIGNATURE), results.get(id)];
  const differently = was && is && isFailure(is.outcome) && compareSignatures([was], is) === 'other';
  const lent = finding.kind === 'older' ? borrowed(repository as Repository, finding.borrowing!) : [];
  return [
    ...(listed.has(id) ? [messages.whyListed({ file: listed.get(id)!.file })] : []),
    ...(differently && finding.kind !== 'flaky' ? [messages.whyDifferently({ cause: is.cause })] : []),
    ...(lent.length > 0 ? [messages.whyBorrowed({ files: some(lent) })] : []),
  ];
}

export function diagnosesOf(answers: readonly Answer[], circumstances: Circumstances): Diagnosis[] {
  const repository = circumstances.repository as Repository;
  const commits = new Set(answers.flatMap(({ finding }) => ('commit' in finding ? finding.commit : [])));
  const subjects = new Map<string, string>();
  commits.delete(WORKING_TREE);
  for (const commit of commits) subjects.set(commit, git(repository.top, ['log', '-1', '--format=%s', commit, '--']));

  const explain = ({ id, finding }: Answer): Explanation => {
    if (finding.kind === 'flaky') return flaky(id, finding, circumstances);
    if (finding.kind === 'order') return order(id, finding, circumstances);
    if (finding.kind === 'passes') return passes(id, finding, circumstances);
    if (finding.kind === 'unknown') return explainUnknown(finding, circumstances.repository);
    return dated(finding, subjects.get(finding.commit) ?? '', repository, circumstances.listed.has(id));
  };
  return answers.map((answer) => {
    const { id, finding, runs } = answer;
    const kind = finding.kind === 'commit' && finding.commit === WORKING_TREE ? 'uncommitted' : finding.kind;
    const explanation = explain(answer);
    return { id, kind, runs, ...explanation, evidence: [...explanation.evidence, ...caveats(answer, circumstances)] };
  });
}
