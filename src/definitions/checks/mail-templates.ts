import { type Finding, warning } from '../finding.js';
import {
  MAIL_TEMPLATES,
  type MailTemplateName,
  templateAttribute,
  templateProblems,
  templateReference,
} from '../mail-templates.js';
import type { Scope } from '../scope.js';

const NAMES = Object.keys(MAIL_TEMPLATES) as MailTemplateName[];

/** Warnings only: a file from Oracle may name a template that is not loaded here, and its mail still goes. */
export function* checkMailTemplates(scope: Scope): Generator<Finding> {
  for (const [index, message] of scope.own.messages.entries()) {
    for (const [position, { name: attribute, value }] of message.attributes.entries()) {
      const name = NAMES.find((candidate) => templateAttribute(candidate) === attribute);
      const named = value && 'constant' in value && value.constant;
      if (!name || !named) continue;
      const template = scope.message(templateReference(named, scope.own.name));
      const problems = template
        ? templateProblems(name, { ...template, text: template.body })
        : ['There is no such message.'];
      if (problems.length === 0) continue;
      yield warning(
        ['messages', index, 'attributes', position],
        `${attribute} names ${named}, which cannot be a mail template, so the usual one is used.`,
        problems.join(' '),
      );
    }
  }
}
