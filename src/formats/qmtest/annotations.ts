import type { Annotations } from '../../result/result.js';
import { formatShard, type RunHeader } from '../../result/run.js';

/** Marks a file that we wrote, whose ids are already escaped. */
const OURS = 'qmexpect.format';
const SHARD = 'qmexpect.shard';
const FAIL_ON = 'qmexpect.fail_on';
/** On a result that stands for a reason for red. */
export const REASON = 'qmexpect.reason';

/** A header as run annotations, which are all that a QMTest file has for it. */
export function fromHeader({ annotations, shard, failOn }: RunHeader): Annotations {
  return {
    ...annotations,
    [OURS]: '1',
    ...(shard && { [SHARD]: formatShard(shard) }),
    ...(failOn?.length && { [FAIL_ON]: failOn.join(',') }),
  };
}

export function toHeader(all: Annotations): { header: RunHeader; ours: boolean } {
  const { [OURS]: ours, [SHARD]: shard = '', [FAIL_ON]: failOn, ...annotations } = all;
  const [index = 0, count = 0] = /^\d{1,5}\/\d{1,5}$/.test(shard) ? shard.split('/').map(Number) : [];
  return {
    header: {
      annotations,
      shard: index >= 1 && index <= count ? { index, count } : undefined,
      failOn: failOn?.split(','),
    },
    ours: ours !== undefined,
  };
}
