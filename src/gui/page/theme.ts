const STORED = 'qmexpect-theme';

/** A file in a sandboxed frame has no storage, and then the choice lasts until the page is closed. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    return;
  }
}

export function restoreTheme(): void {
  withStorage((storage) => (document.documentElement.style.colorScheme = storage.getItem(STORED) ?? ''));
}

/** The page follows the system until a person says otherwise. */
export function switchTheme(): void {
  const { style } = document.documentElement;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = dark ? 'light' : 'dark';
  withStorage((storage) => storage.setItem(STORED, style.colorScheme));
}
