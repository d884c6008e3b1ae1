import type { VNode } from 'preact';
import { focusList } from './focus.js';
import { Icon, type IconName } from './icon.js';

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
