import type { VNode } from 'preact';
import { focusList } from './keyboard.js';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 0 0 0-12.5';

/** Strokes on a grid of 16. Each status has a shape of its own, so colour is never the only signal. */
const PATHS = {
  regression: `${RING}M5.8 5.8l4.4 4.4m0-4.4l-4.4 4.4`,
  stopped: `${RING}M6 6h4v4H6z`,
  listed: `${RING}M8 4.8v3.8M8 11v.2`,
  changed: `${RING}M5 6.6h6M5 9.4h6M9.4 4.8l-2.8 6.4`,
  fixed: `${RING}M8 11V5.2M5.5 7.6L8 5.1l2.5 2.5`,
  flaky: 'M9 1.5L3 9h4.5L7 14.5L13 7H8.5z',
  untested: `${RING}M6.5 5.8v4.4M9.5 5.8v4.4`,
  stale: 'M2.5 4h11M6 4V2h4v2M4 4l.7 10h6.6L12 4',
  known: 'M4 2h8v12l-4-3l-4 3z',
  entry: 'M3 4h10M3 8h10M3 12h6',
  skipped: `${RING}M5.3 8h5.4`,
  passed: `${RING}M5.3 8.2l1.9 1.9l3.5-3.9`,
  check: 'M3 8.5l3.3 3.3L13 4.5',
  close: 'M4 4l8 8m0-8l-8 8',
  chevron: 'M6 3.5L10.5 8L6 12.5',
  back: 'M13 8H3m4.5-4.5L3 8l4.5 4.5',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M10.4 10.4L14 14',
  run: 'M4.5 2.8v10.4L13 8z',
  stop: 'M4 4h8v8H4z',
  edit: 'M2.5 13.5l.6-3L11 2.6L13.4 5l-7.9 7.9z',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3',
  theme: `${RING}v12.5M8 5h5.3M8 8h6M8 11h5.3`,
  keys: 'M1.5 4h13v8.5h-13zM4.5 6.8h0M7 6.8h0M9.3 6.8h0M11.6 6.8h0M5 9.8h6',
  tree: 'M2.5 3.5h8M5 3.5v9h8.5M5 8h8.5',
  group: 'M8 2l6 3l-6 3l-6-3zM2 8l6 3l6-3M2 11l6 3l6-3',
  output: 'M1.5 3h13v10h-13zM4.3 6l2 2l-2 2M8.3 10.2h3',
  waiting: 'M8 1.75a6.25 6.25 0 1 1-6.25 6.25',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface Props {
  readonly label: string;
  readonly icon?: IconName;
  /** `bare` shows the icon alone. */
  readonly look?: 'primary' | 'bare' | undefined;
  readonly disabled?: boolean;
  readonly pressed?: boolean;
  /** Whether the second click of a double click is ignored, since another button may have taken this one's place. */
  readonly once?: boolean;
  readonly onClick: () => void;
}

export function Button({ label, icon, look, disabled, pressed, once, onClick }: Props): VNode {
  const name = look === 'bare' ? label : undefined;
  return (
    <button
      type="button"
      class={`button ${look ?? ''}`}
      title={name}
      aria-label={name}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={({ detail }) => (once && detail > 1 ? focusList() : onClick())}
    >
      {icon && <Icon name={icon} />}
      {!name && label}
    </button>
  );
}
