import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { warn } from '../report/sinks.js';
import { sentence } from '../result/text.js';
import { openWorkingTree } from '../why/repository.js';
import { moved, moveEnvironment } from '../why/worktree/environment.js';
import { Worktree } from '../why/worktree/worktree.js';

/**
 * Calls `action` while the commit is checked out in a temporary folder, with its own packages. `move` gives, for a path
 * or an argument, the same in that folder.
 */
export async function atCommit(
  root: string,
  commit: string,
  action: (move: (text: string) => string) => Promise<void>,
): Promise<void> {
  const tree = await openWorkingTree(root);
  const worktree = new Worktree(tree, root);
  // Ignored code is likely built from the branch's source. With it, what the branch broke would fail on the base too.
  const place = { commit, borrowing: 'data' } as const;
  const restore = moveEnvironment(tree.top, worktree.top);
  try {
    worktree.checkOut(place);
    const failure = await worktree.equip(place, (file) => warn(sentence(messages.whyInstalling({ file }))));
    if (failure) throw new InputError(failure);
    await action((text) => moved(text, tree.top, worktree.top));
  } finally {
    restore();
    worktree.remove();
  }
}
