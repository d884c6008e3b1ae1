import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Intent } from '../protocol.js';

/** What the page can ask of a server. The one-file report has none. */
export interface Actions {
  /** Absent where the expectations have no lines to change. */
  readonly change: ((intent: Intent) => void) | undefined;
  /** Without ids, every test. Absent for another tool's results. */
  readonly run: ((ids?: readonly string[]) => void) | undefined;
  readonly stop: () => void;
  readonly running: boolean;
}

export const ActionsContext = createContext<Actions | undefined>(undefined);

export function useActions(): Actions | undefined {
  return useContext(ActionsContext);
}
