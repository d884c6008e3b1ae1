import { createHash, timingSafeEqual } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono, type MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { etag } from 'hono/etag';
import { streamSSE } from 'hono/streaming';
import { messages } from '../messages/catalogue.js';
import { explain, isInputError } from '../messages/error.js';
import { ChangedMeanwhile } from '../project/atomic-write.js';
import { findAttachment } from '../report/html/attachments.js';
import { BASE_POLICY, readAsset, servedDocument } from '../report/html/document.js';
import { extensionOf, IMAGE_TYPES } from '../report/html/model.js';
import { Plans } from './plans.js';
import { planRequest, runRequest, saveRequest } from './requests.js';
import type { Session } from './session.js';

export const HOST = '127.0.0.1';

const HEADERS = {
  'Content-Security-Policy': `${BASE_POLICY}; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'`,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // The token is in every address.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/**
 * Lets through only our own page. The token keeps out other users of this machine, Host keeps out a site
 * whose name has been pointed at this machine, and Origin keeps out any other page in the same browser.
 */
function guard(token: string): MiddlewareHandler<{ Bindings: HttpBindings }> {
  return async (context, next) => {
    const { socket, headers } = context.env.incoming;
    const { host = '', origin } = headers;
    const hosts = [HOST, 'localhost'].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
    const reads = context.req.method === 'GET' || context.req.method === 'HEAD';
    const allowed =
      timingSafeEqual(digest(context.req.path.split('/')[1] ?? ''), digest(token)) &&
      hosts.includes(host) &&
      (origin === `http://${host}` || (reads && origin === undefined));

    if (allowed) await next();
    else context.res = context.text(messages.guiForbidden(), 403);
    for (const [name, value] of Object.entries(HEADERS)) {
      if (!context.res.headers.has(name)) context.res.headers.set(name, value);
    }
  };
}

const BODY_LIMIT = 16 * 2 ** 20;
const PULSE_MS = 80;
const OPEN_STREAMS = 3;
const RETRY_MS = 500;
const ASSETS = { 'page.js': 'text/javascript', 'page.css': 'text/css' } as const;
const TEXTS: readonly string[] = ['txt', 'log', 'md', 'json', 'csv', 'diff'];

/** An attachment is a test's output, so it is shown only as an image or as plain text. Any other is a download. */
function attachment(context: Context, session: Session): Response | Promise<Response> {
  const recorded = context.req.query('path') ?? '';
  const file = session.view.attachments.has(recorded) && findAttachment(session.setup.root, recorded);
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
    const send = (): Promise<void> => stream.writeSSE({ data: JSON.stringify(session.pulse), retry: RETRY_MS });
    // A browser opens only six connections to a server, for all its tabs. So a further tab has to ask again and again.
    if (session.listenerCount('pulse') >= OPEN_STREAMS) return send();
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
      await send();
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
    return context.json({ version: session.view.version });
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
