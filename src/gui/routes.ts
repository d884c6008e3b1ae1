import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { etag } from 'hono/etag';
import { streamSSE } from 'hono/streaming';
import { messages } from '../messages/catalogue.js';
import { explain, isInputError } from '../messages/error.js';
import { ChangedMeanwhile } from '../store/atomic-write.js';
import { findAttachment } from '../streams/html/attachments.js';
import { BASE_POLICY, readAsset, servedDocument } from '../streams/html/document.js';
import { extensionOf, IMAGE_TYPES } from '../streams/html/model.js';
import { guard } from './guard.js';
import { Plans } from './plans.js';
import { planRequest, runRequest, saveRequest } from './requests.js';
import type { Session } from './session.js';

const BODY_LIMIT = 16 * 2 ** 20;
const PULSE_MS = 80;
const ASSETS = { 'page.js': 'text/javascript', 'page.css': 'text/css' } as const;
const TEXTS: readonly string[] = ['txt', 'log', 'md', 'json', 'csv', 'diff'];

/** An attachment is a test's output, so it is shown only as an image or as plain text. Any other is a download. */
function attachment(context: Context, session: Session): Response | Promise<Response> {
  const recorded = context.req.query('path') ?? '';
  const file = session.view.attachments.has(recorded) && findAttachment(session.root, recorded);
  if (!file) return context.notFound();
  const extension = extensionOf(recorded);
  const type = IMAGE_TYPES.get(extension) ?? (TEXTS.includes(extension) && 'text/plain; charset=utf-8');
  return context.body(Readable.toWeb(createReadStream(file.path)) as ReadableStream, 200, {
    'Content-Type': type || 'application/octet-stream',
    'Content-Disposition': `${type ? 'inline' : 'attachment'}; filename="${basename(recorded).replace(/[^\w.-]/g, '_')}"`,
    'Content-Security-Policy': `${BASE_POLICY}; img-src 'self'; sandbox`,
  });
}

/** Sends the session's pulse at once and whenever it changes, though no faster than a person can read. */
function pulses(context: Context, session: Session): Response {
  return streamSSE(context, async (stream) => {
    let due = true;
    let wake = (): void => {};
    const alert = (): void => {
      due = true;
      wake();
    };
    session.on('pulse', alert);
    stream.onAbort(alert);
    while (!stream.aborted) {
      due = false;
      await stream.writeSSE({ data: JSON.stringify(session.pulse) });
      await stream.sleep(PULSE_MS);
      if (!due) await new Promise<void>((settle) => (wake = settle));
    }
    session.off('pulse', alert);
  });
}

/** Every route lies below the token, so the page's relative addresses all carry it. */
export function routes(session: Session, token: string): Hono<{ Bindings: HttpBindings }> {
  const app = new Hono<{ Bindings: HttpBindings }>();
  const plans = new Plans(session);
  const document = servedDocument();
  app.use(guard(token));
  app.use(bodyLimit({ maxSize: BODY_LIMIT, onError: (context) => context.text(messages.guiTooLarge(), 413) }));
  app.notFound((context) => context.text(messages.guiNotFound(), 404));
  app.onError((error, context) =>
    context.text(explain(error), error instanceof ChangedMeanwhile ? 409 : isInputError(error) ? 400 : 500),
  );

  app.get('/:token', (context) => context.redirect(`/${token}/`));
  app.get('/:token/', (context) => context.html(document));
  for (const [name, type] of Object.entries(ASSETS)) {
    const text = readAsset(name as keyof typeof ASSETS);
    const headers = { 'Content-Type': `${type}; charset=utf-8`, 'Cache-Control': 'private, no-cache' };
    app.get(`/:token/${name}`, etag(), (context) => context.body(text, 200, headers));
  }
  app.get('/:token/attachment', (context) => attachment(context, session));

  const api = app.basePath('/:token/api');
  api.get('/snapshot', (context) => context.body(session.view.json, 200, { 'Content-Type': 'application/json' }));
  api.get('/events', (context) => pulses(context, session));
  api.post('/plan', async (context) => context.json(await plans.make(planRequest(await context.req.text()))));
  api.post('/save', async (context) => {
    await plans.save(saveRequest(await context.req.text()));
    return context.json({});
  });
  api.post('/run', async (context) => {
    await session.run(runRequest(await context.req.text()));
    return context.json({});
  });
  api.post('/stop', (context) => {
    session.stop();
    return context.json({});
  });
  return app;
}
