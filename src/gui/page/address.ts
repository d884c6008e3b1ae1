import { useEffect, useState } from 'preact/hooks';

const NAMES = [
  'view',
  'show',
  'q',
  'suite',
  'age',
  'reason',
  'kind',
  'owner',
  'flat',
  'open',
  'test',
  'group',
] as const;

/** What the page shows, kept after the `#` so that a link, a reload and the back button all lead to it. */
export type Address = { readonly [Name in (typeof NAMES)[number]]?: string | undefined };

/** Changes some parts of the address. With `replace`, the back button passes over the step. */
export type Go = (change: Address, how?: { replace?: boolean }) => void;

export function hashOf(address: Address): string {
  const given = NAMES.flatMap((name) => (address[name] === undefined ? [] : [[name, address[name]]]));
  return `#${new URLSearchParams(given).toString()}`;
}

function current(): Address {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** The last is the address as a link, a reload or the back button gave it. */
export function useAddress(): [Address, Go, Address] {
  const [arrival, setArrival] = useState(current);
  const [address, setAddress] = useState(arrival);
  useEffect(() => {
    const follow = (): void => {
      const given = current();
      setArrival(given);
      setAddress(given);
    };
    addEventListener('popstate', follow);
    return () => removeEventListener('popstate', follow);
  }, []);

  const go: Go = (change, { replace = false } = {}) => {
    const next = { ...address, ...change };
    setAddress(next);
    try {
      history[replace ? 'replaceState' : 'pushState'](null, '', hashOf(next));
    } catch {
      // Safari limits how often the address may change, and a held arrow key gets there.
    }
  };
  return [address, go, arrival];
}
