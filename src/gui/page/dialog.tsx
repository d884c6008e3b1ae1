import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Button } from './button.js';
import { focusList } from './keyboard.js';
import { say } from './words.js';

interface Props {
  readonly title: string;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

/** The browser's own modal dialog, which keeps the focus inside. It then goes to the list, wherever it came from. */
export function Dialog({ title, onClose, children }: Props): VNode {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current!;
    dialog.showModal();
    const text = dialog.querySelector<HTMLInputElement>('input[type=text]');
    text?.focus();
    text?.setSelectionRange(text.value.length, text.value.length);
    return () => {
      dialog.close();
      focusList();
    };
  }, []);
  return (
    <dialog ref={element} aria-labelledby="dialog-title" onCancel={onClose}>
      <div class="dialog-head">
        <h2 id="dialog-title">{title}</h2>
        <Button look="bare" icon="close" label={say.pageClose()} onClick={onClose} />
      </div>
      {children}
    </dialog>
  );
}
