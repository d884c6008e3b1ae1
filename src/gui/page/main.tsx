import { render, type VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { PageData } from '../../report/html/model.js';
import type { Intent } from '../protocol.js';
import { type Actions, ActionsContext } from './items.js';
import { ChangeDialog, type Saved } from './change-dialog.js';
import { focusList } from './keyboard.js';
import { restoreTheme } from './masthead.js';
import { Page } from './page.js';
import { ask, useLive } from './server.js';
import { say } from './words.js';

const TOAST_MS = 5000;

/** The page with a server behind it. */
function LivePage(): VNode {
  const { snapshot, pulse, offline } = useLive();
  const [intent, setIntent] = useState<Intent>();
  const [saves, setSaves] = useState(0);
  const [toast, setToast] = useState<{ text: string }>();
  useEffect(() => {
    const timer = setTimeout(() => setToast(undefined), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  const [saved, setSaved] = useState<Saved>();
  // A dialog stays until the page shows what it has saved, so that the next action does not start from old rows.
  useLayoutEffect(() => {
    if (!saved || snapshot!.version < saved.version) return;
    setSaved(undefined);
    setIntent(undefined);
    setSaves(saves + 1);
    setToast({ text: say.pageSaved({ files: saved.files }) });
  }, [saved, snapshot]);

  const progress = offline ? undefined : pulse?.progress;
  const running = progress !== undefined;
  const actions = useMemo((): Actions => {
    const tell = (route: string, body: object): void => {
      focusList();
      ask(route, body).catch((error: Error) => setToast({ text: error.message }));
    };
    return {
      change: snapshot?.editable ? setIntent : undefined,
      run: snapshot?.runnable ? (ids) => tell('run', { ids }) : undefined,
      stop: () => tell('stop', {}),
      running,
      saves,
    };
  }, [snapshot, running, saves]);

  const lost = offline && (offline === 'gone' ? say.pageOffline() : say.pageRestarted());
  const trouble = lost ?? (snapshot ? pulse?.error : say.pageLoading());
  return (
    <ActionsContext.Provider value={actions}>
      <Page
        data={snapshot?.data ?? snapshot?.beforeRun}
        hasRun={snapshot?.data !== undefined}
        trouble={trouble}
        progress={progress}
        output={pulse?.output}
      />
      {intent && snapshot && (
        <ChangeDialog
          key={intent.action}
          intent={intent}
          onIntent={setIntent}
          version={snapshot.version}
          onClose={() => setIntent(undefined)}
          onSaved={setSaved}
        />
      )}
      <div class="toast" role="status">
        {toast?.text}
      </div>
    </ActionsContext.Provider>
  );
}

async function unpack(base64: string): Promise<PageData> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as PageData;
}

const place = document.getElementById('page')!;
const packed = document.getElementById('data')?.textContent;
restoreTheme();
place.replaceChildren();
if (packed) void unpack(packed).then((data) => render(<Page data={data} hasRun />, place));
else render(<LivePage />, place);
