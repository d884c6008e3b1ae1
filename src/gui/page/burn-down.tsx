import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Point } from '../../streams/html/model.js';
import { number, say } from './words.js';

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

/** A round number at or above `value`, whose half is whole. */
function ceiling(value: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value / 2, 1)));
  return Math.max(1, Math.ceil(value / 2 / unit)) * unit * 2;
}

/** The number of entries over time, as steps: it holds from one commit to the next. */
export function BurnDown({ points, today }: { points: readonly Point[]; today: string }): VNode {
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
