import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type PageData, type NotProven, STATUSES } from '../../report/html/model.js';
import type { Progress } from '../protocol.js';
import { Button, Icon, type IconName } from './button.js';
import { tally } from './debt.js';
import { Dialog } from './dialog.js';
import { type Counts, isUnexpected } from './filter.js';
import { offersFor } from './item-actions.js';
import { idsOf, type Item, useActions } from './items.js';
import { number, say, STATUS_NAMES } from './words.js';

/** What a server says beside the results. */
export interface Situation {
  readonly hasRun: boolean;
  /** Why the results in view cannot be trusted. */
  readonly trouble?: string | undefined;
  readonly progress?: Progress | undefined;
  readonly output?: string | undefined;
}

interface Props extends Situation {
  readonly data: PageData | undefined;
  readonly items: readonly Item[];
  readonly counts: Counts;
}

interface Headline {
  readonly tone: 'red' | 'green' | 'unknown';
  readonly icon: IconName;
  readonly word?: string;
  readonly lines: readonly string[];
}

function notProvenLines({ notRun, relisted }: NotProven): string[] {
  if (relisted > 0) return [say.pageRelisted({ count: relisted })];
  return [notRun > 0 ? say.pageNotRunAgain({ count: notRun }) : say.pageFiltered()];
}

/** Green takes a whole run that the present list would repeat, and that gives no reason for red. */
function headlineOf({ data, hasRun, trouble, progress }: Props): Headline {
  if (trouble) return { tone: 'unknown', icon: 'untested', lines: [trouble] };
  if (progress) {
    const counted = say.pageProgress({ count: progress.done, unexpected: progress.unexpected });
    const lines = progress.done > 0 ? [counted, progress.latest] : [say.pageStarting()];
    return {
      tone: 'unknown',
      icon: 'waiting',
      word: progress.stoppable ? say.pageRunning() : say.pageRunningElsewhere(),
      lines,
    };
  }
  if (!data || !hasRun) return { tone: 'unknown', icon: 'skipped', lines: [say.pageNoRun()] };
  const { reasons, shortfall } = data;
  const lacking = shortfall ? notProvenLines(shortfall) : [];
  if (reasons.length > 0)
    return {
      tone: 'red',
      icon: 'close',
      word: say.pageRed(),
      lines: [...reasons.map(({ message }) => message), ...lacking],
    };
  if (!shortfall) return { tone: 'green', icon: 'check', word: say.pageGreen(), lines: [say.pageNoRegressions()] };
  const passes =
    shortfall.relisted > 0 || shortfall.passed === 0
      ? say.pageNoRegressions()
      : say.pagePassesNow({ count: shortfall.passed });
  return { tone: 'unknown', icon: 'untested', word: say.pageOpen(), lines: [passes, ...lacking] };
}

function Controls({ data, hasRun, items, counts, progress, output }: Props): VNode | null {
  const actions = useActions();
  const [reading, setReading] = useState(false);
  const news = useMemo(() => items.filter(({ row }) => isUnexpected(row.status)), [items]);
  if (!actions) {
    return data?.next && data.reasons.length > 0 ? (
      <p class="next">
        {data.next.why} <code>{data.next.command}</code>
      </p>
    ) : null;
  }
  const { accept, prune, run } = offersFor(news, actions);
  const { change, run: runAll } = actions;
  // A flaky test needs an entry only where failOn makes it red.
  const acceptable = accept ?? (data?.reasons.some(({ kind }) => kind === 'verdict') && counts.has('flaky'));
  const hasBothKinds = counts.has('regression') && ['listed', 'changed', 'fixed'].some((chip) => counts.has(chip));
  // Without ids, as in a terminal, only the last run would be accepted.
  const ids = data?.shortfall?.notRun ? idsOf(news) : undefined;
  const isDue = !hasRun || (data?.shortfall && data.reasons.length === 0);
  return (
    <div class="buttons">
      {output && <Button look="bare" icon="output" label={say.pageOutput()} onClick={() => setReading(true)} />}
      {progress ? (
        progress.stoppable && <Button once icon="stop" label={say.pageStop()} onClick={actions.stop} />
      ) : (
        <>
          {runAll && (
            <Button
              once
              icon="run"
              look={isDue ? 'primary' : undefined}
              label={say.pageRunAll()}
              onClick={() => runAll()}
            />
          )}
          {run && <Button once icon="run" label={say.pageRunUnexpected()} onClick={run.act} />}
          {prune && (
            <Button
              icon="stale"
              look={acceptable || isDue ? undefined : 'primary'}
              label={say.pagePruneCount(prune)}
              onClick={prune.act}
            />
          )}
          {change && hasBothKinds && (
            <Button
              icon="edit"
              label={say.pageAcceptKnown()}
              onClick={() => change({ action: 'accept', known: true, ids })}
            />
          )}
          {change && acceptable && (
            <Button
              icon="known"
              look="primary"
              label={say.pageAcceptAll()}
              onClick={() => change({ action: 'accept', ids })}
            />
          )}
        </>
      )}
      {reading && (
        <Dialog title={say.pageOutput()} onClose={() => setReading(false)}>
          <pre class="output" tabIndex={0}>
            {output}
          </pre>
        </Dialog>
      )}
    </div>
  );
}

function Meter({ items, progress }: Props): VNode {
  const counts = useMemo(() => new Map(tally(items, ({ row }) => row.status)), [items]);
  if (progress) {
    const { done, total } = progress;
    return (
      <div class="meter running" aria-hidden="true">
        <span style={{ width: `${(100 * done) / Math.max(total, done + 1)}%` }} />
      </div>
    );
  }
  return (
    <div class="meter" aria-hidden="true">
      {STATUSES.filter((status) => counts.has(status)).map((status) => (
        <span
          class={status}
          style={{ flexGrow: counts.get(status) }}
          title={`${STATUS_NAMES[status]()}: ${number(counts.get(status)!)}`}
        />
      ))}
    </div>
  );
}

export function Verdict(props: Props): VNode {
  const { tone, icon, word, lines } = headlineOf(props);
  const [headline, ...more] = lines;
  const notices = props.trouble || props.progress ? [] : (props.data?.notices ?? []);
  const title = [word, props.data?.project, 'qmexpect'].filter(Boolean).join(' · ');
  useEffect(() => void (document.title = title), [title]);
  return (
    <section class={`verdict ${tone}`} aria-label={say.pageVerdict()}>
      <span class="seal">
        <Icon name={icon} />
      </span>
      <div class="standing" role="status" aria-busy={Boolean(props.progress)}>
        <h1 {...(headline!.length > 60 && { class: 'long', tabIndex: 0 })}>
          {word && <b>{word}</b>} {headline}
        </h1>
        {more.length > 0 && (
          <ul tabIndex={0}>
            {more.map((line) => (
              <li class={props.progress && 'clip'}>{line}</li>
            ))}
          </ul>
        )}
      </div>
      <Controls {...props} />
      {notices.length > 0 && (
        <ul class="notices" tabIndex={0}>
          {notices.map((notice) => (
            <li>{notice}</li>
          ))}
        </ul>
      )}
      <Meter {...props} />
    </section>
  );
}
