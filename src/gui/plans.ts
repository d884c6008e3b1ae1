import { randomUUID } from 'node:crypto';
import { growthMessage, lossMessage } from '../expectations/compare.js';
import { splitLines } from '../expectations/document.js';
import type { Clash } from '../expectations/merge.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { ChangedMeanwhile } from '../project/atomic-write.js';
import { type FileUpdate, mergedWithDisk } from '../project/editable.js';
import { everyList, type Lists } from '../project/lists.js';
import { saveUpdate, type Update } from '../project/update.js';
import { additionsIn } from '../update/known.js';
import { proposalFor } from './changes.js';
import type { FileDiff, Plan, PlanRequest } from './protocol.js';
import type { Session } from './session.js';

const PLANS_KEPT = 20;
const LINES_SENT = 2000;
const NOTES_SENT = 10;

const linesOf = (text: string): string[] => splitLines(text).map((line) => line.trimEnd());

/** An update never reorders lines, so what only one of the texts has is all that changes. */
function diffOf(file: string, before: string, after: string): FileDiff {
  const [olds, news] = [linesOf(before), linesOf(after)];
  const [inOld, inNew] = [new Set(olds), new Set(news)];
  const lines: string[] = [];
  let next = 0;
  for (const old of [...olds, undefined]) {
    if (old !== undefined && !inNew.has(old)) lines.push(`- ${old}`);
    else if (old !== '') {
      for (; next < news.length && news[next] !== old; next++)
        if (!inOld.has(news[next]!)) lines.push(`+ ${news[next]}`);
      next++;
    }
  }
  const added = lines.filter((line) => line.startsWith('+')).length;
  return { file, lines: lines.slice(0, LINES_SENT), added, removed: lines.length - added };
}

function conflictOf({ kind, lines, result }: Clash, mine: FileUpdate): string {
  if (kind === 'keptAgainstPattern') return [messages.resolveKept(), ...result].join('\n');
  const theirs = lines.find((line) => !mine.changes.some(({ after }) => after.includes(line)));
  return theirs ? messages.guiChangedMeanwhile({ line: theirs.replace(/ {3,}/, '  ') }) : messages.guiAlreadyRemoved();
}

/** The diff shows each line, so this only says what they come to. */
function changeCounts({ change, left = [] }: Update): string[] {
  const count = additionsIn(change).length;
  const expired = left.filter(({ expectation }) => expectation.expired.length > 0).length;
  return [
    ...(count > 0 ? [messages.guiNewlyListed({ count })] : []),
    ...(expired > 0 ? [messages.guiStayExpired({ count: expired })] : []),
    ...change.growth.filter(({ kind }) => kind !== 'excused').map(growthMessage),
    ...change.losses.map(lossMessage),
  ];
}

function keepNewest<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): void {
  map.delete(key);
  map.set(key, value);
  for (const old of [...map.keys()].slice(0, -PLANS_KEPT)) map.delete(old);
}

/** Updates that wait for a person to read their diff. What is saved is the very update that was shown. */
export class Plans {
  readonly #session: Session;
  readonly #waiting = new Map<string, { update: Update; version: number }>();
  /** The lists as they were when a dialog was opened, by the version of the snapshot. */
  readonly #opened = new Map<number, Lists>();

  constructor(session: Session) {
    this.#session = session;
  }

  async #requireCurrent(version: number | undefined): Promise<void> {
    await this.#session.refresh();
    const { pulse } = this.#session;
    if (pulse.error) throw new InputError(pulse.error);
    if (pulse.version !== version) throw new ChangedMeanwhile(messages.guiOutdated());
  }

  async make({ intent, version, opened = version, form }: PlanRequest): Promise<Plan> {
    await this.#requireCurrent(version);
    const { setup, view } = this.#session;
    const lists = this.#opened.get(opened) ?? everyList(view.root, view.options.outcomes);
    keepNewest(this.#opened, opened, lists);
    const posted = form && new URLSearchParams(form as [string, string][]);
    const { controls, update, about = [] } = await proposalFor(setup, view, lists, intent, posted);
    const merged = update.files.map(mergedWithDisk);
    const changed = merged.filter(({ now, text }) => text !== now);
    const id = randomUUID();
    keepNewest(this.#waiting, id, { update: { ...update, files: changed.map(({ file }) => file) }, version });

    const stillRed = update.stillRed.map((reason) => messages.guiStillRed({ reason }));
    const notes = [...(changed.length > 0 ? changeCounts(update) : []), ...stillRed, ...(update.notes ?? [])];
    const conflicts = merged.flatMap(({ file, clashes }) =>
      clashes.slice(0, NOTES_SENT).map((clash) => conflictOf(clash, file)),
    );
    const isRemoval = intent.action === 'remove' || intent.action === 'prune';
    if (changed.length < merged.length && conflicts.length === 0)
      conflicts.push(isRemoval ? messages.guiAlreadyRemoved() : messages.guiDoneMeanwhile());
    const files = changed.map(({ file, now, text }) => diffOf(file.name, now, text));
    return { id, controls, files, notes: notes.slice(0, NOTES_SENT), about, conflicts };
  }

  async save(id: string): Promise<void> {
    const plan = this.#waiting.get(id);
    await this.#requireCurrent(plan?.version);
    await saveUpdate(plan!.update);
    await this.#session.refresh();
  }
}
