import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { PageData, Point } from '../../report/html/model.js';
import { type Address, hashOf } from './address.js';
import { ageOf, AGES, daysLeft, EXPIRY_DAYS, expiryOf, kindOf, ownerOf, tally } from './debt.js';
import { type Item, splitId } from './items.js';
import { suiteName, suiteTree } from './suite-tree.js';
import { number, say } from './words.js';

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

/** A round number at or above `value`, whose half is whole. */
function ceiling(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value / 2, 1)));
  return Math.max(1, Math.ceil(value / 2 / unit)) * unit * 2;
}

/** The number of entries over time, as steps: it holds from one commit to the next. */
function BurnDown({ points, today }: { points: readonly Point[]; today: string }): VNode {
  const [pointed, setPointed] = useState<Point>();
  const [start, first] = points[0]!;
  const [latest, count] = points.at(-1)!;
  const end = Math.max(latest, Date.parse(today), start + 1);
  // The last step needs some width to be seen.
  const span = (end - start) * 1.02;
  const top = ceiling(points.reduce((most, [, entries]) => Math.max(most, entries), 0));
  const x = (time: number): number => (100 * (time - start)) / span;
  const y = (entries: number): number => 100 - (100 * entries) / top;
  const steps = `M0 ${y(first)}${points.map(([time, entries]) => `H${x(time)}V${y(entries)}`).join('')}H100`;
  const summary = say.pageBurnDownSummary({ first, day: dayOf(start), count });

  const point = (event: PointerEvent): void => {
    const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
    setPointed(points.findLast(([time]) => x(time) <= (100 * (event.clientX - left)) / width));
  };
  return (
    <>
      <p class="quiet">{pointed ? say.pageBurnDownPoint({ count: pointed[1], day: dayOf(pointed[0]) }) : summary}</p>
      <div class="chart" role="img" aria-label={summary}>
        <div class="y-axis">
          {[top, top / 2, 0].map((value) => (
            <span>{number(value)}</span>
          ))}
        </div>
        <div class="plot" onPointerMove={point} onPointerLeave={() => setPointed(undefined)}>
          <svg viewBox="0 0 100 100" preserveAspectRatio="none">
            <path class="grid" d="M0 0H100M0 50H100M0 100H100" />
            <path class="area" d={`${steps}V100H0z`} />
            <path class="steps" d={steps} />
          </svg>
          <span
            class="dot"
            style={{ left: `${pointed ? x(pointed[0]) : 100}%`, top: `${y(pointed?.[1] ?? count)}%` }}
          />
        </div>
        <div class="x-axis">
          {[start, (start + end) / 2, end].map((time) => (
            <span>{dayOf(time)}</span>
          ))}
        </div>
      </div>
    </>
  );
}

const FIRST_LINES = 7;

export const AGE_NAMES: ReadonlyMap<string, () => string> = new Map([
  ['week', say.pageAgeWeek],
  ['month', say.pageAgeMonth],
  ['quarter', say.pageAgeQuarter],
  ['older', say.pageAgeOlder],
  ['unknown', say.pageAgeUnknown],
  ['expiring', say.pageByExpiry],
  ['expired', say.pageMarkExpired],
]);

const listing = (filter: Address): string => hashOf({ show: 'entry', ...filter });

interface Bar {
  readonly name: string;
  readonly count: number;
  readonly filter: Address;
}

function Card({ title, wide, children }: { title: string; wide?: boolean; children: ComponentChildren }): VNode {
  return (
    <section class={wide ? 'card wide' : 'card'}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** A list that shows its first few lines, and more when asked. */
function Ranking<Each>({ of, draw }: { of: readonly Each[]; draw: (each: Each) => VNode }): VNode {
  const [limit, setLimit] = useState(FIRST_LINES);
  return (
    <ul class="bars">
      {of.slice(0, limit).map((each) => (
        <li>{draw(each)}</li>
      ))}
      {of.length > limit && (
        <li>
          <button type="button" onClick={() => setLimit(limit * 10)}>
            {say.pageMore({ count: of.length - limit })}
          </button>
        </li>
      )}
    </ul>
  );
}

function Bars({ bars }: { bars: readonly Bar[] }): VNode {
  const most = bars.reduce((high, { count }) => Math.max(high, count), 1);
  const draw = ({ name, count, filter }: Bar): VNode => (
    <a href={listing(filter)} title={name} style={{ '--share': `${(100 * count) / most}%` }}>
      <span class="clip">{name}</span> <b>{number(count)}</b>
    </a>
  );
  return <Ranking of={bars} draw={draw} />;
}

function Expiring({ items, today }: { items: readonly Item[]; today: string }): VNode {
  const draw = (item: Item): VNode => {
    const [suites, title] = splitId(item.row.id);
    return (
      <a href={listing({ age: 'expiring', test: item.key })} title={item.row.id}>
        <span class="clip">
          {title} <span class="quiet">{[suites.at(-1), ...item.row.notes!].join(' · ')}</span>
        </span>{' '}
        <span class="badge changed">{say.pageDaysLeft({ count: daysLeft(item, today) })}</span>
      </a>
    );
  };
  if (items.length === 0) return <p class="quiet">{say.pageNoneExpiring({ count: EXPIRY_DAYS })}</p>;
  return <Ranking of={items} draw={draw} />;
}

/** The first level of folders, files or suites at which the debt divides. */
function folderBars(debt: readonly Item[]): Bar[] {
  let parent = suiteTree(debt);
  while (parent.children.length === 1 && parent.children[0]!.children.length > 0) parent = parent.children[0]!;
  return parent.children
    .map(({ prefix, count }) => ({
      name: suiteName(prefix.slice(parent.prefix.length)),
      count,
      filter: { suite: prefix },
    }))
    .sort((a, b) => b.count - a.count);
}

function Figure({ count, label, filter }: { count: number; label: string; filter: Address }): VNode {
  return (
    <a class="card figure" href={listing(filter)}>
      <b>{number(count)}</b> {label}
    </a>
  );
}

/** The entries of the lists as debt, whatever ran. Every figure leads to the list of what it counts. */
export function DebtView({
  data: { today, burnDown, noHistory },
  debt,
}: {
  data: PageData;
  debt: readonly Item[];
}): VNode {
  const { ages, kinds, reasons, owners, expiring, expired, folders } = useMemo(() => {
    const bars = (part: 'kind' | 'reason' | 'owner', nameOf: (item: Item) => string, none: string): Bar[] =>
      tally(debt, nameOf).map(([name, count]) => ({ name: name || none, count, filter: { [part]: name } }));
    return {
      kinds: bars('kind', kindOf, say.pageKindFailing()),
      reasons: bars('reason', ({ reason }) => reason, say.pageNoReason()),
      owners: debt.some(ownerOf) && bars('owner', ownerOf, say.pageNoOwner()),
      ages: new Map(tally(debt, (item) => ageOf(item, today))),
      expiring: debt
        .filter((item) => expiryOf(item, today) === 'expiring')
        .sort((a, b) => daysLeft(a, today) - daysLeft(b, today)),
      expired: debt.filter((item) => expiryOf(item, today) === 'expired').length,
      folders: folderBars(debt),
    };
  }, [debt]);
  const dated = burnDown.length > 0;
  const ageBars = AGES.filter((age) => age !== 'unknown' || ages.has(age)).map((age) => ({
    name: AGE_NAMES.get(age)!(),
    count: ages.get(age) ?? 0,
    filter: { age },
  }));
  return (
    <div class="debt">
      <div class="figures">
        <Figure count={debt.length} label={say.pageDebtTotal({ count: debt.length })} filter={{}} />
        <Figure
          count={debt.filter(({ reason }) => !reason).length}
          label={say.pageDebtUnexplained()}
          filter={{ reason: '' }}
        />
        <Figure
          count={expiring.length}
          label={say.pageDebtExpiring({ count: EXPIRY_DAYS })}
          filter={{ age: 'expiring' }}
        />
        {expired > 0 && <Figure count={expired} label={say.pageMarkExpired()} filter={{ age: 'expired' }} />}
        {dated && <Figure count={ages.get('older') ?? 0} label={say.pageDebtOld()} filter={{ age: 'older' }} />}
      </div>
      <div class="cards">
        <Card title={say.pageBurnDown()} wide>
          {dated ? (
            <BurnDown points={burnDown} today={today} />
          ) : (
            <p class="quiet">{noHistory === 'unreadable' ? say.pageNoHistory() : say.pageUncommitted()}</p>
          )}
        </Card>
        {dated && (
          <Card title={say.pageByAge()}>
            <Bars bars={ageBars} />
          </Card>
        )}
        {debt.length > 0 && (
          <>
            {owners && (
              <Card title={say.pageByOwner()}>
                <Bars bars={owners} />
              </Card>
            )}
            <Card title={say.pageByKind()}>
              <Bars bars={kinds} />
            </Card>
            <Card title={say.pageByFolder()}>
              <Bars bars={folders} />
            </Card>
            <Card title={say.pageByReason()}>
              <Bars bars={reasons} />
            </Card>
            <Card title={say.pageByExpiry()}>
              <Expiring items={expiring} today={today} />
            </Card>
          </>
        )}
      </div>
    </div>
  );
}
