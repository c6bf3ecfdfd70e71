import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import { messageOf } from '../errors.js';
import { escapeHtml } from '../text/html.js';
import type { CaughtMail, Mailbox } from './mailbox.js';
import { LOOPBACK, listenOnFirst } from './ports.js';

export interface MailPageOptions {
  mailbox: Mailbox;
  ports: readonly number[];
  temporalUiUrl(): string | undefined;
}

export interface MailPage {
  url: string;
  port: number;
  stop(): Promise<void>;
}

const MOST_LISTED = 100;
/** Any other name may be a stranger's site that has pointed its DNS at this machine. */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};
const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
  table { border-collapse: collapse; width: 100% }
  th, td { text-align: left; vertical-align: top; padding: .4rem 1rem .4rem 0; border-bottom: 1px solid #8884 }
  time { white-space: nowrap }
  pre { white-space: pre-wrap; overflow-wrap: anywhere }`;

/** Serves the caught mail, as text. */
export async function startMailPage(options: MailPageOptions): Promise<MailPage> {
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request, options).catch(
      (error: unknown) => [500, `<p>${escapeHtml(messageOf(error))}</p>`] as const,
    );
    const head = `<meta name="viewport" content="width=device-width"><title>Routeslip</title><style>${STYLE}</style>`;
    response.writeHead(status, HEADERS).end(`<!doctype html><html lang="en">${head}${body}</html>`);
  });
  const port = await listenOnFirst(server, options.ports);
  return {
    url: `http://${LOOPBACK}:${port}`,
    port,
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(request: IncomingMessage, options: MailPageOptions): Promise<readonly [number, string]> {
  if (!LOCAL_HOST.test(request.headers.host ?? '')) return [403, '<p>This page is served to localhost only.</p>'];
  const { mailbox } = options;
  const [path] = (request.url ?? '').split('?');
  const ids = await mailbox.ids();
  if (path === '/') {
    const newest = await Promise.all(ids.slice(0, MOST_LISTED).map((id) => mailbox.read(id)));
    return [200, listPage(newest, ids.length, options.temporalUiUrl())];
  }
  const id = ids.find((known) => path === `/mail/${known}`);
  return id ? [200, messagePage(await mailbox.read(id))] : [404, '<p>No such page. See <a href="/">all mail</a>.</p>'];
}

function listPage(mails: readonly CaughtMail[], total: number, temporalUiUrl: string | undefined): string {
  const rows = mails.map(
    ({ id, caughtAt, to, subject }) =>
      `<tr><td>${time(caughtAt)}<td>${escapeHtml(to)}<td><a href="/mail/${id}">${escapeHtml(subject)}</a>`,
  );
  return [
    '<h1>Routeslip</h1>',
    temporalUiUrl ? `<p>Follow the items in <a href="${escapeHtml(temporalUiUrl)}">Temporal's Web UI</a>.</p>` : '',
    '<h2>Caught mail</h2>',
    total === 0 ? '<p>None yet.</p>' : `<table><tr><th>Caught<th>To<th>Subject${rows.join('\n')}</table>`,
    total > mails.length ? `<p>These are the newest ${mails.length} of ${total}.</p>` : '',
  ].join('\n');
}

function messagePage({ caughtAt, from, to, subject, text }: CaughtMail): string {
  return `<p><a href="/">All mail</a></p><h1>${escapeHtml(subject)}</h1>
    <p>From: ${escapeHtml(from)}<br>To: ${escapeHtml(to)}<br>Caught: ${time(caughtAt)}</p><pre>${escapeHtml(text)}</pre>`;
}

function time(date: Date): string {
  return `<time datetime="${date.toISOString()}">${date.toLocaleString('en-GB')}</time>`;
}
