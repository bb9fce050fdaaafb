// The page follows the system's theme until the user picks the other one.

const STORED = 'waybill-theme';

/** In a sandboxed frame, even reading `localStorage` throws. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {}
}

export function restoreTheme(): void {
  withStorage((storage) => (document.documentElement.dataset.theme = storage.getItem(STORED) ?? ''));
}

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const theme = (dataset.theme || system) === 'dark' ? 'light' : 'dark';
  dataset.theme = theme === system ? '' : theme;
  withStorage((storage) => storage.setItem(STORED, dataset.theme ?? ''));
}
