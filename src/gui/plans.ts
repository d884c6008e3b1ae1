import { randomUUID } from 'node:crypto';
import { growthMessage, lossMessage } from '../expectations/compare.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { ChangedMeanwhile } from '../project/atomic-write.js';
import type { FileUpdate } from '../project/editable.js';
import { saveUpdate, type Update } from '../project/update.js';
import { additionsIn } from '../update/known.js';
import { proposalFor } from './changes.js';
import type { FileDiff, Plan, PlanRequest } from './protocol.js';
import type { Session } from './session.js';

const PLANS_KEPT = 8;
const LINES_SENT = 2000;
const NOTES_SENT = 10;

function diffOf({ name, changes, comments = [] }: FileUpdate): FileDiff {
  const lines = changes.flatMap(({ before, after }) => [
    ...(before === undefined ? [] : [`- ${before}`]),
    ...after.map((line) => `+ ${line}`),
  ]);
  lines.unshift(...comments.map((line) => `- ${line}`));
  const added = changes.reduce((sum, { after }) => sum + after.length, 0);
  return { file: name, lines: lines.slice(0, LINES_SENT), added, removed: lines.length - added };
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

/** Updates that wait for a person to read their diff. What is saved is the very update that was shown. */
export class Plans {
  readonly #session: Session;
  readonly #waiting = new Map<string, { update: Update; version: number }>();

  constructor(session: Session) {
    this.#session = session;
  }

  async #requireCurrent(version: number | undefined): Promise<void> {
    await this.#session.refresh();
    const { pulse } = this.#session;
    if (pulse.error) throw new InputError(pulse.error);
    if (pulse.version !== version) throw new ChangedMeanwhile(messages.guiOutdated());
  }

  async make({ intent, version, form }: PlanRequest): Promise<Plan> {
    await this.#requireCurrent(version);
    const posted = form && new URLSearchParams(form as [string, string][]);
    const {
      controls,
      update,
      about = [],
      conflicts = [],
    } = proposalFor(this.#session.root, this.#session.view, intent, posted);
    const id = randomUUID();
    this.#waiting.set(id, { update, version });
    for (const old of [...this.#waiting.keys()].slice(0, -PLANS_KEPT)) this.#waiting.delete(old);
    const stillRed = update.stillRed.map((reason) => messages.guiStillRed({ reason }));
    const notes = [...changeCounts(update), ...stillRed, ...(update.notes ?? [])].slice(0, NOTES_SENT);
    return { id, controls, files: update.files.map(diffOf), notes, about, conflicts: conflicts.slice(0, NOTES_SENT) };
  }

  async save(id: string): Promise<void> {
    const plan = this.#waiting.get(id);
    await this.#requireCurrent(plan?.version);
    await saveUpdate(plan!.update);
    await this.#session.refresh();
  }
}
