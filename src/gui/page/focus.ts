import { useLayoutEffect } from 'preact/hooks';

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
