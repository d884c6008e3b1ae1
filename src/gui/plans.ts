import { randomUUID } from 'node:crypto';
import { growthMessage, lossMessage } from '../expectations/compare.js';
import { splitLines } from '../expectations/document.js';
import { mergeLists } from '../expectations/merge.js';
import { decodeText, encodeText } from '../formats/text-file.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { ChangedMeanwhile } from '../project/atomic-write.js';
import type { FileUpdate } from '../project/editable.js';
import { everyList, Lists, readDocument } from '../project/lists.js';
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

/** My change to a file, merged with what has been written to it since, as `resolve` would. */
function mergedWithDisk(mine: FileUpdate): { file: FileUpdate; diff: FileDiff; conflicts: string[] } {
  const now = readDocument(mine.path);
  const { name } = mine;
  const [base, own] = [mine.before, mine.after].map((bytes) => (bytes ? decodeText(bytes, name).text : '')) as [
    string,
    string,
  ];
  const { text, clashes } =
    base === now.text ? { text: own, clashes: [] } : mergeLists({ name, text: base }, now, { name, text: own });
  const ownLines = new Set(mine.changes.flatMap(({ after }) => after));
  const conflicts = clashes.map(({ kind, lines, result }) => {
    if (kind === 'keptAgainstPattern') return [messages.resolveKept(), ...result].join('\n');
    const theirs = lines.find((line) => !ownLines.has(line));
    return theirs
      ? messages.guiChangedMeanwhile({ line: theirs.replace(/ {3,}/, '  ') })
      : messages.guiAlreadyRemoved();
  });
  const file = { ...mine, before: now.bytes, after: encodeText(text, now.encoding) };
  return { file, diff: diffOf(name, now.text, text), conflicts };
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
    const changed = merged.filter(({ diff }) => diff.lines.length > 0);
    const id = randomUUID();
    keepNewest(this.#waiting, id, { update: { ...update, files: changed.map(({ file }) => file) }, version });

    const stillRed = update.stillRed.map((reason) => messages.guiStillRed({ reason }));
    const notes = [...(changed.length > 0 ? changeCounts(update) : []), ...stillRed, ...(update.notes ?? [])];
    const isDone = merged.length > 0 && changed.length === 0;
    const conflicts = merged.flatMap((each) => each.conflicts);
    if (isDone && conflicts.length === 0)
      conflicts.push(
        intent.action === 'remove' || intent.action === 'prune'
          ? messages.guiAlreadyRemoved()
          : messages.guiDoneMeanwhile(),
      );
    const files = changed.map(({ diff }) => diff);
    return { id, controls, files, notes: notes.slice(0, NOTES_SENT), about, conflicts: conflicts.slice(0, NOTES_SENT) };
  }

  async save(id: string): Promise<void> {
    const plan = this.#waiting.get(id);
    await this.#requireCurrent(plan?.version);
    await saveUpdate(plan!.update);
    await this.#session.refresh();
  }
}
