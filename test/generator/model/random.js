import { createHash } from 'node:crypto';

/** Choices that depend on the seed alone, on any machine. */
export function random(seed) {
  let drawn = 0;
  const next = () => createHash('sha256').update(`${seed}:${drawn++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (least, most) => least + Math.floor(next() * (most - least + 1));
  return {
    between,
    chance: (odds) => next() < odds,
    pick: (items) => items[between(0, items.length - 1)],
    /** The value at these odds, and otherwise nothing. */
    maybe: (odds, value = true) => (next() < odds ? value : undefined),
    some: (least, most, make) => Array.from({ length: between(least, most) }, (_, index) => make(index)),
  };
}
