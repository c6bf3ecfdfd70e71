import { UnclearReply } from './unclear.js';

/** A number as its writer's country spells it, in the form that is stored. Any other text is left to be refused. */
export function readNumber(text: string, locale: string, prompt: string): string {
  const parts = new Intl.NumberFormat(locale).formatToParts(1_000_000.5);
  const usesComma = parts.some(({ type, value }) => type === 'decimal' && value === ',');
  const typed = text.normalize('NFKC');
  if (usesComma && /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(typed)) {
    throw new UnclearReply(`Your "${prompt}" can be read in two ways. Please write it without a point.`, text);
  }
  const grouped = usesComma ? /^[+-]?(\d+|\d{1,3}([. ]\d{3})+)(,\d+)?$/ : /^[+-]?[1-9]\d{0,2}([,'’ ]\d{3})+(\.\d+)?$/;
  if (!grouped.test(typed) || /^[+-]?0\./.test(typed)) return typed;
  return usesComma ? typed.replace(/[. ]/g, '').replace(',', '.') : typed.replace(/[,'’ ]/g, '');
}
