import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FormControl } from '../../fields/field.js';
import type { FileDiff, Intent, Plan, PlanRequest } from '../protocol.js';
import { Button } from './button.js';
import { Dialog } from './dialog.js';
import { Part } from './evidence.js';
import { ask } from './server.js';
import { DiffBlock } from './text-block.js';
import { number, say } from './words.js';

/** The control that a field asks for. The browser holds its value, and the server's field judges it. */
function Control({ control }: { control: FormControl }): VNode {
  const { type, name, label, description, values, choices = [] } = control;
  const hint = (
    <small id={`about-${name}`} class="quiet">
      {description}
    </small>
  );
  if (type === 'checkboxes') {
    return (
      <fieldset class="control" aria-describedby={`about-${name}`}>
        <legend>{label}</legend>
        <div class="choices">
          {choices.map((choice) => (
            <label>
              <input type="checkbox" name={name} value={choice} defaultChecked={values.includes(choice)} /> {choice}
            </label>
          ))}
        </div>
        {hint}
      </fieldset>
    );
  }
  return (
    <div class={`control ${type}`}>
      <label for={`control-${name}`}>{label}</label>
      <input
        id={`control-${name}`}
        {...(type === 'date' ? { type } : { type: 'text' })}
        name={name}
        defaultValue={values[0]}
        autocomplete="off"
        aria-describedby={`about-${name}`}
      />
      {hint}
    </div>
  );
}

const TYPING_MS = 150;

function titleOf(intent: Intent): string {
  if (intent.action === 'add') return say.pageAddEntry();
  if (intent.action === 'edit') return say.pageEditTitle({ count: intent.entries.length });
  if (intent.action === 'prune') return say.pagePruneTitle();
  if (intent.action === 'remove') return say.pageRemoveTitle({ count: intent.entries.length });
  if (intent.known) return say.pageAcceptKnownTitle();
  return intent.ids ? say.pageAcceptTitle({ count: intent.ids.length }) : say.pageAcceptAll();
}

/** The reason, which is there to type in before the server has sent the rest of the form. */
function firstControls(intent: Intent): Plan['controls'] {
  if (intent.action === 'prune' || intent.action === 'remove') return [];
  const [only, other] = intent.action === 'edit' ? intent.entries : [];
  const reason = (!other && / {2}# (.*)/.exec(only?.text ?? '')?.[1]) || '';
  return [{ type: 'text', name: 'reason', label: say.pageReason(), description: '', values: [reason] }];
}

function FileChanges({ diff: { file, lines, added, removed } }: { diff: FileDiff }): VNode {
  const unseen = added + removed - lines.length;
  const legend = (
    <span class="legend">
      <span class="good">+{number(added)}</span> <span class="bad">−{number(removed)}</span>
    </span>
  );
  return (
    <Part title={file} aside={legend}>
      <DiffBlock lines={lines} of="file" />
      {unseen > 0 && <p class="quiet">{say.pageMore({ count: unseen })}</p>}
    </Part>
  );
}

interface Pending {
  typed?: boolean;
  /** Enter came before the server had sent the rest of the form. */
  submitted?: boolean;
  timer?: number;
  /** The version that the plan in view was made for. */
  seen?: number;
  plan?: Promise<Plan | undefined>;
}

export interface Saved {
  readonly files: string;
  /** Of the first snapshot that has the change. */
  readonly version: number;
}

interface Props {
  readonly intent: Intent;
  /** Of the snapshot in view. */
  readonly version: number;
  readonly onIntent: (intent: Intent) => void;
  readonly onClose: () => void;
  readonly onSaved: (saved: Saved) => void;
}

/** A form above the diff that it leads to. What is saved is the server's plan for the form as it stands. */
export function ChangeDialog({ intent, version, onIntent, onClose, onSaved }: Props): VNode {
  const form = useRef<HTMLFormElement>(null);
  const [plan, setPlan] = useState<Plan>();
  const [controls, setControls] = useState<Plan['controls']>();
  const [about, setAbout] = useState<Plan['about']>([]);
  const [problem, setProblem] = useState<string>();
  const [saving, setSaving] = useState(false);
  const [opened] = useState(version);
  const pending = useRef<Pending>({}).current;

  const replan = (filled: boolean): Promise<Plan | undefined> => {
    const pairs = filled ? ([...new FormData(form.current!)] as [string, string][]) : undefined;
    const request: PlanRequest = { intent, version, opened, form: pairs };
    const show = (answer?: Plan, error?: Error): Plan | undefined => {
      if (pending.plan !== own) return undefined;
      pending.seen = version;
      if (error || version !== opened) pending.submitted = false;
      setPlan(answer);
      setProblem(error?.message);
      if (answer) setAbout(answer.about);
      if (!filled) setControls(answer?.controls);
      return answer;
    };
    const own: Promise<Plan | undefined> = ask<Plan>('plan', request).then(show, (error: Error) =>
      show(undefined, error),
    );
    clearTimeout(pending.timer);
    pending.timer = undefined;
    return (pending.plan = own);
  };

  useEffect(() => {
    void replan(controls !== undefined);
    return () => clearTimeout(pending.timer);
  }, [version]);
  useLayoutEffect(() => {
    if (controls?.length === 0) form.current!.querySelector<HTMLElement>('[type=submit]')!.focus();
    if (controls && pending.typed) void replan(true);
    if (controls && pending.submitted) form.current!.requestSubmit();
  }, [controls]);

  const shown = controls ?? firstControls(intent);
  // What has no form, and a diff that other results led to, is saved only once it is in view.
  const awaitsDiff = pending.seen !== version && (shown.length === 0 || version !== opened);
  const canSave = !awaitsDiff && !saving && !(problem && !controls);

  const save = async (): Promise<void> => {
    const latest = await (pending.timer === undefined ? pending.plan : replan(true));
    // A clash must be seen first, and the last letters that were typed may have brought one.
    if (!latest?.files.length || latest.conflicts.some((each) => !plan?.conflicts.includes(each)))
      return setSaving(false);
    const answer = await ask<{ version: number }>('save', { id: latest.id });
    onSaved({ files: latest.files.map(({ file }) => file).join(', '), version: answer.version });
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (!canSave) return;
    pending.submitted = !controls;
    if (pending.submitted) return;
    setSaving(true);
    save().catch((error: Error) => {
      setProblem(error.message);
      setSaving(false);
    });
  };
  const onInput = (): void => {
    pending.typed = true;
    clearTimeout(pending.timer);
    if (controls) pending.timer = window.setTimeout(() => void replan(true), TYPING_MS);
  };

  return (
    <Dialog title={titleOf(intent)} onClose={onClose}>
      <form ref={form} class="change" onSubmit={onSubmit} onInput={onInput}>
        <div class="about">
          {about.map((text) => (
            <p>{text}</p>
          ))}
        </div>
        {shown.length > 0 && (
          <div class="controls">
            {shown.map((control) => (
              <Control key={control.name} control={control} />
            ))}
          </div>
        )}
        <div class="preview" role="region" tabIndex={0} aria-label={say.pageChanges()}>
          {plan?.conflicts.map((conflict) => (
            <p class="note conflict">{conflict}</p>
          ))}
          {plan?.files.map((diff) => (
            <FileChanges diff={diff} />
          ))}
          {plan?.notes.map((note) => (
            <p class="note">{note}</p>
          ))}
          {version !== opened && !saving && <p class="note">{say.pageReplanned()}</p>}
          {plan?.files.length === 0 && <p class="quiet">{say.pageNoChanges()}</p>}
          {!plan && !problem && <p class="quiet">{say.pageLoading()}</p>}
        </div>
        <div class="dialog-foot">
          <p class="problem" role="alert">
            {problem}
          </p>
          {intent.action === 'edit' && (
            <Button icon="stale" label={say.pageRemove()} onClick={() => onIntent({ ...intent, action: 'remove' })} />
          )}
          <Button label={say.pageCancel()} onClick={onClose} />
          <button type="submit" class="button primary" aria-disabled={!canSave}>
            {say.pageSave()}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
