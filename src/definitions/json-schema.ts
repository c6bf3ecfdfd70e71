import { z } from 'zod';
import { fileSchema } from './format/schema.js';

/** The JSON Schema of a definition file, for editors. Draft 7 is the newest that they all understand. */
export function jsonSchema(): Record<string, unknown> {
  return { title: 'A Routeslip item type', ...z.toJSONSchema(fileSchema, { io: 'input', target: 'draft-7' }) };
}
