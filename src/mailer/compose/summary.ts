import { escapeHtml } from '../../text/html.js';
import type { OutgoingMail } from '../outbox.js';
import { defuse, oneLine } from '../reply-format.js';
import { getTemplate } from '../templates.js';
import { fillTemplate, markup, type Part } from './fill.js';
import { link, paragraph, smallPrint } from './html.js';
import { commonParts, type Draft, type Office, pageOf, priorityOf, showDate } from './office.js';

const MOST_LISTED = 1000;

interface Entry {
  nid: number;
  /** Null where it may not be mailed. */
  subject: string | null;
  sender: string | null;
  type: string;
  priority: number;
  needsResponse: boolean;
  sent: Date;
  due: Date | null;
  total: number;
}

/** Nothing, if by now nothing is open. */
export async function draftSummary(office: Office, mail: OutgoingMail): Promise<Draft | undefined> {
  const entries = await office.db.rows<Entry>(
    `select n.id as nid, n.priority, n.needs_response or is_question as "needsResponse", n.begin_at as sent, n.due_at as due,
       case when coalesce(upper(btrim(n.attributes ->> '#WF_SECURITY_POLICY')), '') in ('', 'DEFAULT', 'EMAIL_OK')
         then n.subject end as subject,
       sender.display_name as sender, coalesce(t.definition ->> 'displayName', n.message_type) as type,
       count(*) over () as total
     from routeslip.summarised($1) listed join routeslip.notification n on n.id = listed.nid
     left join routeslip.role sender on sender.name = n.from_role
     left join routeslip.item_type t on t.name = n.message_type
     order by "needsResponse" desc, n.due_at, n.id desc limit ${MOST_LISTED}`,
    [mail.reader.name],
  );
  const [first] = entries;
  if (!first) return undefined;

  const listed = entries.map((entry) => describe(entry, mail.timeZone, pageOf(office.baseUrl, entry.nid)));
  const more = first.total > entries.length && `And ${first.total - entries.length} more, in your worklist.`;
  if (more) listed.push(markup(more, paragraph(more)));
  const SUMMARY = markup(listed.map(({ text }) => text).join('\n\n'), listed.map(({ html }) => html).join('\n'));

  const template = await getTemplate(office.db, { name: 'summary', language: mail.reader.language ?? undefined });
  const { subject, text, html } = fillTemplate(template, { ...commonParts(mail), SUMMARY });
  return { subject, text, html: /HTM/.test(mail.reader.preference) ? html : undefined };
}

function describe(entry: Entry, timeZone: string, url: string | undefined): Part {
  const subject = defuse(entry.subject ?? 'Its content is not sent by e-mail');
  const title = `${entry.needsResponse ? 'Action Required' : 'FYI'}: ${subject}`;
  const facts = [
    `ID ${entry.nid}`,
    `${priorityOf(entry.priority)} priority`,
    entry.sender && `From ${entry.sender}`,
    entry.type,
    `Sent ${showDate(entry.sent, timeZone)}`,
    entry.due && `Due ${showDate(entry.due, timeZone)}`,
  ];
  const line = defuse(oneLine(facts.filter(Boolean).join(' · ')));
  return markup(
    [title, line, url].filter(Boolean).join('\n  '),
    `<div dir="auto" style="font-weight:600">${url ? link(title, url) : escapeHtml(title)}</div>${smallPrint(escapeHtml(line))}`,
  );
}
