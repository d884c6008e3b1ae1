import { useLayoutEffect, useRef } from 'preact/hooks';

/** Where the keys work. On a narrow screen the detail may have taken the list's place. */
export function focusList(): void {
  for (const id of ['detail', 'list']) document.getElementById(id)?.focus({ preventScroll: true });
}

/** Takes the focus to the list whenever it is nowhere, as on load, or when what had it is gone. */
export function useFocusKept(): void {
  useLayoutEffect(() => {
    if (document.activeElement === document.body) focusList();
  });
}

/** Acts on single keys, unless a person is typing or a dialog is open. */
export function useKeys(handlers: Readonly<Record<string, (() => void) | undefined>>): void {
  const latest = useRef(handlers);
  latest.current = handlers;
  useLayoutEffect(() => {
    const listen = (event: KeyboardEvent): void => {
      const typing = (event.target as Element).matches('input:not([type=checkbox]), textarea, select');
      if (typing || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]')) return;
      const handler = latest.current[event.key];
      if (!handler) return;
      event.preventDefault();
      handler();
    };
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  }, []);
}
