import type { VNode } from 'preact';
import { Icon, type IconName } from './icon.js';

interface Props {
  readonly label: string;
  readonly icon?: IconName;
  /** `bare` shows the icon alone. */
  readonly look?: 'primary' | 'bare' | undefined;
  readonly disabled?: boolean;
  readonly pressed?: boolean;
  readonly onClick: () => void;
}

export function Button({ label, icon, look, disabled, pressed, onClick }: Props): VNode {
  const name = look === 'bare' ? label : undefined;
  return (
    <button
      type="button"
      class={`button ${look ?? ''}`}
      title={name}
      aria-label={name}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      {icon && <Icon name={icon} />}
      {!name && label}
    </button>
  );
}
