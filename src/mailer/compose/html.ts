import { escapeHtml } from '../../text/html.js';

// What matters is styled inline, since some mail programs drop a style sheet. The sheet adds dark colours and small screens.

const MUTED = 'color:#57606a';

const SHEET = `
:root { color-scheme: light dark }
.content img { max-width:100%; height:auto }
.content table { border-collapse:collapse; margin:0 0 16px }
.content th, .content td { border-bottom:1px solid #d8dee4; padding:6px 12px 6px 0; text-align:start; vertical-align:top }
.content pre { white-space:pre-wrap }
.history table { width:100%; font-size:13px }
@media (max-width:480px) {
  .card { padding:18px 16px !important }
  .button { display:block !important; margin:0 0 10px !important }
}
@media (prefers-color-scheme:dark) {
  .page { background:#14171c !important }
  .card { background:#1f242b !important; border-color:#39414b !important; color:#e8ecf1 !important }
  .muted { color:#a5afbb !important }
  .quote { background:#2a313a !important }
  .content * { color:inherit !important; background-color:transparent !important; border-color:#39414b !important }
  .content a, .link { color:#8bbcff !important }
}`;

export interface Frame {
  title: string;
  content: string;
  locale?: string;
  direction?: 'ltr' | 'rtl';
}

export function page({ title, content, locale = 'en', direction = 'ltr' }: Frame): string {
  return `<!doctype html>
<html lang="${escapeHtml(locale)}" dir="${direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(title)}</title>
<style>${SHEET}
</style>
</head>
<body class="page" style="margin:0;padding:10px;background:#f2f4f7">
<div class="card" dir="${direction}" style="max-width:600px;margin:0 auto;padding:24px 28px;background:#ffffff;color:#1c2128;border:1px solid #d8dee4;border-radius:10px;font:16px/1.5 -apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif;overflow-wrap:break-word">
${content}
</div>
</body>
</html>
`;
}

export function lines(text: string): string {
  return escapeHtml(text).replace(/\r?\n/g, '<br>\n');
}

export function heading(text: string): string {
  return `<h1 dir="auto" style="margin:0 0 14px;font-size:21px;line-height:1.3">${escapeHtml(text)}</h1>`;
}

export function subheading(text: string): string {
  return `<h2 style="margin:26px 0 6px;font-size:15px">${escapeHtml(text)}</h2>`;
}

export function paragraph(html: string): string {
  return `<p dir="auto" style="margin:0 0 14px">${html}</p>`;
}

export function smallPrint(html: string): string {
  return `<p class="muted" dir="auto" style="margin:0 0 12px;font-size:13px;${MUTED}">${html}</p>`;
}

/** A last line that may have no space to break at. */
export function footnote(text: string): string {
  return `<p class="muted" dir="ltr" style="margin:20px 0 0;font-size:11px;word-break:break-all;${MUTED}">${escapeHtml(text)}</p>`;
}

/** No `blockquote`, which mail programs fold away as an earlier mail. */
export function quotation(text: string): string {
  return `<div class="quote" dir="auto" style="margin:0 0 16px;padding:10px 14px;background:#f2f4f7;border-radius:6px">${lines(text)}</div>`;
}

/** A wide table scrolls in its place, and leaves the page as narrow as the screen. */
export function content(html: string, kind: 'body' | 'history'): string {
  return `<div class="content ${kind}" style="margin:0 0 18px;overflow-x:auto">${html}</div>`;
}

export function facts(rows: readonly { label: string; value: string }[]): string {
  const cells = rows.map(
    ({ label, value }) =>
      `<tr><td class="muted" style="padding:1px 0;vertical-align:top;${MUTED}">${escapeHtml(label)}</td><td style="padding:1px 14px">${escapeHtml(value)}</td></tr>`,
  );
  return `<table role="presentation" style="margin:0 0 18px;border-collapse:collapse;font-size:14px;color:inherit">\n${cells.join('\n')}\n</table>`;
}

export function link(label: string, href: string): string {
  return `<a class="link" href="${escapeHtml(href)}" style="color:#0b5cd5">${escapeHtml(label)}</a>`;
}

export interface Button {
  label: string;
  href: string;
}

/** All look alike, so that none is suggested. */
export function buttons(list: readonly Button[]): string {
  const style =
    'display:inline-block;margin:0 8px 10px 0;padding:12px 24px;background:#1f66d6;color:#ffffff;border-radius:8px;font-weight:600;text-align:center;text-decoration:none';
  const links = list.map(
    ({ label, href }) => `<a class="button" href="${escapeHtml(href)}" style="${style}">${escapeHtml(label)}</a>`,
  );
  return `<div style="margin:0 0 4px">\n${links.join('\n')}\n</div>`;
}
