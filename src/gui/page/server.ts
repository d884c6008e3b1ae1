import { useEffect, useState } from 'preact/hooks';
import type { Pulse, Snapshot } from '../protocol.js';
import { say } from './words.js';

/** Addresses are relative, so each carries the token that the page's own has. Throws what the server says is wrong. */
export async function ask<Answer>(route: string, body?: object): Promise<Answer> {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}`, body && post).catch(() => {
    throw new Error(say.pageOffline());
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Answer;
}

export interface Live {
  readonly snapshot: Snapshot | undefined;
  readonly pulse: Pulse | undefined;
  /** What has become of a server that does not answer. */
  readonly offline: 'gone' | 'restarted' | undefined;
}

/** Follows the server. A pulse waits for its snapshot, so the end of a run never shows the verdict from before it. */
export function useLive(): Live {
  const [live, setLive] = useState<Live>({ snapshot: undefined, pulse: undefined, offline: undefined });
  useEffect(() => {
    const events = new EventSource('api/events');
    const goOffline = (): void => {
      // A browser tries again where nothing answers, and gives up where its token is refused.
      const offline = events.readyState === events.CLOSED ? 'restarted' : 'gone';
      setLive((before) => ({ ...before, offline }));
    };
    // With many tabs open, the server ends the stream after each pulse. It is gone only if the next try brings none.
    let hasAnswered = false;
    let snapshot: Snapshot | undefined;
    let pulse: Pulse;
    let fetching = false;
    const catchUp = async (): Promise<void> => {
      fetching = true;
      while (!snapshot || snapshot.version < pulse.version) snapshot = await ask<Snapshot>('snapshot');
      setLive({ snapshot, pulse, offline: undefined });
    };
    events.addEventListener('error', () => {
      if (!hasAnswered) goOffline();
      hasAnswered = false;
    });
    events.addEventListener('message', ({ data }: MessageEvent<string>) => {
      pulse = JSON.parse(data) as Pulse;
      hasAnswered = true;
      if (fetching) return;
      void catchUp()
        .catch(goOffline)
        .finally(() => (fetching = false));
    });
    return () => events.close();
  }, []);
  return live;
}
