/** Makes a runner in a package look like one in the root. */
import { resolve } from 'node:path';
import { footerLine, JsonlParser, resultLine } from '../../formats/jsonl.js';
import { EVENT, eventLine } from '../../gate/handoff.js';
import { parseId, splitProject, withProject } from '../../result/id.js';
import { isWithin } from '../../result/paths.js';
import { rebaseEnd, rebaser, resultRebaser } from '../../store/origin.js';
import type { Host, Job, JobEvent, Notes, Output } from '../job.js';

function rebaseNotes({ files, schedule, ...others }: Partial<Notes>, idOf: (id: string) => string): Partial<Notes> {
  const reach = Object.fromEntries(Object.entries(schedule?.reach ?? {}).map(([file, count]) => [idOf(file), count]));
  return {
    ...others,
    ...(files && { files: files.map(idOf) }),
    ...(schedule && { schedule: { ...schedule, reach, snapshotted: schedule.snapshotted.map(idOf) } }),
  };
}

/** `folder` is taken for the runner's root until the runner has named that. */
export function startFromRoot(host: Pick<Host, 'start'>, root: string, folder: string): Host['start'] {
  let own = resolve(root, folder);
  return async function* (job: Job, output: Output) {
    const toOwn = rebaser(root, own);
    // A folder above the package stands for all of it.
    const inward = (label: string): string =>
      isWithin(resolve(root, parseId(label).path), own) ? withProject('', splitProject(label)[0]) : toOwn(label);
    const inner = { ...job, files: job.files?.map(inward), tests: job.tests?.map(inward), top: root };
    const parser = new JsonlParser(folder);
    let rebase = resultRebaser(own, root);
    // A launcher may name files before the gate has named the root.
    const notes: Partial<Notes>[] = [];
    const convert = (line: string): string => {
      if (line.startsWith(EVENT)) {
        const { notes: more, ...event } = (JSON.parse(line) as { event: JobEvent }).event;
        if (more) notes.push(more);
        const { runnerInfo } = event;
        if (!runnerInfo) return eventLine(event);
        own = runnerInfo.root;
        rebase = resultRebaser(own, root);
        return eventLine({ runnerInfo: { ...runnerInfo, root, options: {}, own: runnerInfo } });
      }
      const began = parser.header;
      const result = parser.push(line, 0);
      if (result) return resultLine(rebase(result));
      return began && line ? footerLine(rebaseEnd(parser.end, rebaser(own, root))) : line;
    };
    for await (const lines of host.start(inner, output)) yield lines.map(convert);
    yield notes.map((each) => eventLine({ notes: rebaseNotes(each, rebaser(own, root)) }));
  };
}
