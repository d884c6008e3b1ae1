import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type PageData, type Status, STATUSES } from '../../streams/html/model.js';
import type { Progress } from '../protocol.js';
import { useActions } from './actions.js';
import { Button } from './button.js';
import { Dialog } from './dialog.js';
import { isUnexpected } from './filter.js';
import { Icon, type IconName } from './icon.js';
import { offersFor } from './item-actions.js';
import type { Item } from './items.js';
import { number, say, STATUS_NAMES } from './words.js';

/** What a server says beside the results. */
export interface Situation {
  /** Why the results in view cannot be trusted. */
  readonly trouble?: string | undefined;
  readonly progress?: Progress | undefined;
  readonly output?: string | undefined;
}

interface Props extends Situation {
  readonly data: PageData | undefined;
  readonly items: readonly Item[];
  readonly counts: Readonly<Record<Status, number>>;
}

interface Standing {
  readonly tone: 'red' | 'green' | 'unknown';
  readonly icon: IconName;
  readonly word?: string;
  readonly lines: readonly string[];
}

/** Green takes results that are current and that give no reason for red. */
function standingOf({ data, trouble, progress }: Props): Standing {
  if (trouble) return { tone: 'unknown', icon: 'untested', lines: [trouble] };
  if (progress) {
    const counted = say.pageProgress({ count: progress.done, unexpected: progress.unexpected });
    const lines = progress.done > 0 ? [counted, progress.latest] : [say.pageStarting()];
    return { tone: 'unknown', icon: 'waiting', word: say.pageRunning(), lines };
  }
  if (!data) return { tone: 'unknown', icon: 'skipped', lines: [say.pageNoRun()] };
  const partial = data.filtered ? [say.pageFiltered()] : [];
  return data.reasons.length > 0
    ? {
        tone: 'red',
        icon: 'close',
        word: say.pageRed(),
        lines: [...data.reasons.map(({ message }) => message), ...partial],
      }
    : { tone: 'green', icon: 'check', word: say.pageGreen(), lines: [say.pageNoRegressions(), ...partial] };
}

function Controls({ data, items, counts, progress, output }: Props): VNode | null {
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
  const acceptable = accept ?? (data?.reasons.some(({ kind }) => kind === 'verdict') && counts.flaky > 0);
  return (
    <div class="buttons">
      {output && <Button look="bare" icon="output" label={say.pageOutput()} onClick={() => setReading(true)} />}
      {progress ? (
        <Button icon="stop" label={say.pageStop()} onClick={actions.stop} />
      ) : (
        <>
          {runAll && (
            <Button icon="run" look={data ? undefined : 'primary'} label={say.pageRunAll()} onClick={() => runAll()} />
          )}
          {run && <Button icon="run" label={say.pageRunUnexpected()} onClick={run.act} />}
          {prune && (
            <Button
              icon="stale"
              look={acceptable ? undefined : 'primary'}
              label={say.pagePruneCount(prune)}
              onClick={prune.act}
            />
          )}
          {change && acceptable && (
            <Button
              icon="known"
              look="primary"
              label={say.pageAcceptAll()}
              onClick={() => change({ action: 'accept' })}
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

function Meter({ counts, progress }: Props): VNode {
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
      {STATUSES.filter((status) => counts[status] > 0).map((status) => (
        <span
          class={status}
          style={{ flexGrow: counts[status] }}
          title={`${STATUS_NAMES[status]()}: ${number(counts[status])}`}
        />
      ))}
    </div>
  );
}

export function Verdict(props: Props): VNode {
  const { tone, icon, word, lines } = standingOf(props);
  const [headline, ...more] = lines;
  const notices = tone === 'unknown' ? [] : props.data!.notices;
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
