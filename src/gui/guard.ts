import { createHash, timingSafeEqual } from 'node:crypto';
import type { HttpBindings } from '@hono/node-server';
import type { MiddlewareHandler } from 'hono';
import { messages } from '../messages/catalogue.js';
import { BASE_POLICY } from '../streams/html/document.js';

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
export function guard(token: string): MiddlewareHandler<{ Bindings: HttpBindings }> {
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
