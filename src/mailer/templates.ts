import type { Database } from '../db/database.js';
import { templateAttribute, templateProblems, templateReference } from '../definitions/mail-templates.js';
import type { Message } from '../definitions/model.js';
import { InvalidInputError, NotFoundError } from '../errors.js';
import type { MailTemplate, TemplateId, TemplateName } from './api.js';
import { BUILT_IN_TEMPLATES } from './built-in-templates.js';

export async function getTemplate(db: Database, id: TemplateId): Promise<MailTemplate & { replaced: boolean }> {
  const [name, language] = keyOf(id);
  const [own] = await db.rows<MailTemplate>(
    `select subject, text, html from routeslip.mail_template where name = $1 and language in ($2, '')
     order by language desc limit 1`,
    [name, language],
  );
  return { html: null, ...(own ?? BUILT_IN_TEMPLATES[name]), replaced: own !== undefined };
}

export async function setTemplate(db: Database, request: TemplateId & MailTemplate): Promise<void> {
  const [name, language] = keyOf(request);
  const problems = templateProblems(name, request);
  if (problems.length > 0) {
    throw new InvalidInputError('WF_MAIL_TEMPLATE', `That cannot be the ${name} template. ${problems.join(' ')}`);
  }
  await db.rows(
    `insert into routeslip.mail_template (name, language, subject, text, html) values ($1, $2, $3, $4, $5)
     on conflict (name, language) do update set subject = $3, text = $4, html = $5`,
    [name, language, request.subject, request.text, request.html || null],
  );
}

export async function resetTemplate(db: Database, id: TemplateId): Promise<void> {
  await db.rows('delete from routeslip.mail_template where name = $1 and language = $2', keyOf(id));
}

export interface TemplateWish extends TemplateId {
  /** The notification's special attributes, and the item type of its message. */
  special?: Readonly<Record<string, string>>;
  itemType?: string;
}

/** The message's own, else the installation's, else the built-in one. A faulty choice must not keep the mail back. */
export async function chooseTemplate(
  db: Database,
  wish: TemplateWish,
  warn: (reason: string) => void,
): Promise<MailTemplate> {
  const attribute = templateAttribute(wish.name);
  const named = attribute && wish.special?.[attribute];
  if (!named) return getTemplate(db, wish);

  const { itemType, name } = templateReference(named, wish.itemType ?? '');
  const [found] = await db.rows<{ message: Message | null }>(
    "select routeslip.message_in($1, $2, $3) -> 'definition' as message",
    [itemType, name, wish.language],
  );
  const { subject = '', body: text = '', html } = found?.message ?? {};
  const problems = found?.message
    ? templateProblems(wish.name, { subject, text, html })
    : ['There is no such message.'];
  if (problems.length === 0) return { subject, text, html };
  warn(`${attribute} names ${named}, which cannot be a mail template. ${problems.join(' ')}`);
  return getTemplate(db, wish);
}

function keyOf(id: TemplateId): [name: TemplateName, language: string] {
  if (Object.hasOwn(BUILT_IN_TEMPLATES, id?.name)) return [id.name, id.language?.trim().toUpperCase() ?? ''];
  const choices = Object.keys(BUILT_IN_TEMPLATES);
  throw new NotFoundError('WF_MAIL_TEMPLATE', `There is no mail template "${id?.name}".`, { choices });
}
