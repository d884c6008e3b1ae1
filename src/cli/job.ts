import type { Fields } from '../fields/field.js';
import { defaultContext, readContext } from '../run/command/context.js';
import type { Job } from '../run/job.js';
import { managerInCommands } from '../messages/shell.js';
import { givenOptions, resolveOptions } from '../project/options.js';
import type { Annotations } from '../result/result.js';
import type { Invocation } from './command.js';

/**
 * Weakest first: the `context` file unless another is named, the configured files and properties, the flags in their
 * order.
 */
function contextOf({ given, root, options }: Invocation<Fields>): Annotations {
  const configured = resolveOptions(root);
  const sources = [
    options.loadContext.length > 0 ? {} : defaultContext(),
    ...configured.loadContext.map(readContext),
    configured.context,
    ...given.flatMap(({ name, value }) => {
      if (name === 'loadContext') return (value as string[]).map(readContext);
      return name === 'context' ? [value as Annotations] : [];
    }),
  ];
  return Object.fromEntries(sources.flatMap(Object.entries)) as Annotations;
}

/** The job of running every test, as a command line asks for it. */
export function jobOf(invocation: Invocation<Fields>): Job {
  const { options } = invocation;
  // The gate reads package.json and the reporter's options itself, and these must win over them.
  const { outcomes, baseline, annotations, messages } = givenOptions(invocation.flags);
  return {
    purpose: 'run',
    runner: options.runner,
    script: options.script,
    manager: managerInCommands(),
    args: invocation.rest,
    concurrency: options.concurrency,
    context: contextOf(invocation),
    options: {
      annotations,
      ...(outcomes && { outcomes }),
      ...(baseline && { baseline }),
      ...(messages && { messages }),
    },
  };
}
