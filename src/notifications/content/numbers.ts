import type { Locale } from './locale.js';

const DECIMAL = /^(-?)(\d+)(?:\.(\d+))?$/;
const MASK =
  /^(?<fill>FM)?(?<signBefore>S)?(?<before>[$LCUB]*)(?<whole>[09][09,G]*)?(?:(?<point>[.DV])(?<fraction>[09]*))?(?<exponent>EEEE)?(?<after>[$LCU]?)(?<signAfter>S|MI|PR)?$/;

interface Digits {
  whole: string;
  fraction: string;
}

/**
 * Writes decimal text by one of Oracle's masks, without its padding. A number that is too long for the mask keeps its
 * digits. With no mask, or one that is not understood, only the decimal mark changes, since the number may be an id.
 */
export function formatNumber(value: string, mask: string | undefined, locale: Locale): string {
  const [, minus = '', whole, fraction = ''] = DECIMAL.exec(value) ?? [];
  if (whole === undefined) return value;
  const parts = MASK.exec(mask?.trim().toUpperCase() ?? '')?.groups ?? {};
  if (!parts.whole && !parts.fraction) return value.replace('.', locale.decimalMark);

  const { whole: wholeMask = '', fraction: fractionMask = '', point, before = '', after = '' } = parts;
  const scaled = parts.exponent
    ? scientific({ whole, fraction }, fractionMask.length)
    : { ...round({ whole, fraction }, fractionMask.length), exponent: '' };
  const isZero = !/[1-9]/.test(scaled.whole + scaled.fraction);
  if (isZero && before.includes('B')) return '';

  const digits =
    point === 'V'
      ? wholePart(scaled.whole + scaled.fraction, wholeMask + fractionMask, locale)
      : wholePart(scaled.whole, wholeMask, locale) + fractionPart(scaled.fraction, parts, locale);
  const text = currency(before, locale) + (digits || '0') + scaled.exponent + currency(after, locale);
  return signed(text, minus !== '' && !isZero, parts);
}

/** Half away from zero. */
function round({ whole, fraction }: Digits, places: number): Digits {
  const kept = BigInt(whole + fraction.slice(0, places).padEnd(places, '0'));
  const digits = String((fraction[places] ?? '0') >= '5' ? kept + 1n : kept).padStart(places + 1, '0');
  return { whole: digits.slice(0, digits.length - places), fraction: digits.slice(digits.length - places) };
}

function scientific({ whole, fraction }: Digits, places: number): Digits & { exponent: string } {
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return { ...round({ whole, fraction }, places), exponent: 'E+00' };
  const rounded = round({ whole: digits.charAt(first), fraction: digits.slice(first + 1) }, places);
  const power = whole.length - first - 1 + (rounded.whole.length - 1);
  const exponent = `E${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
  return { whole: rounded.whole.charAt(0), fraction: rounded.fraction, exponent };
}

function wholePart(whole: string, mask: string, { groupMark }: Locale): string {
  const leastDigits = mask.replace(/[,G]/g, '').replace(/^9+/, '').length;
  let digits = whole.replace(/^0+/, '').padStart(leastDigits, '0');
  const sizes = mask.split(/[,G]/).map(({ length }) => length);
  const groups: string[] = [];
  // The mask's leftmost whole group repeats as often as the number needs.
  for (let index = sizes.length - 1; sizes[index] && index > 0; index = Math.max(1, index - 1)) {
    const size = sizes[index] ?? 0;
    if (digits.length <= size) break;
    groups.unshift(digits.slice(-size));
    digits = digits.slice(0, -size);
  }
  return [digits, ...groups].join(mask.includes('G') ? groupMark : ',');
}

type MaskParts = Partial<Record<string, string>>;

function fractionPart(digits: string, { fill, point, fraction = '' }: MaskParts, { decimalMark }: Locale): string {
  const shown = fill ? digits.replace(/0+$/, '').padEnd(fraction.replace(/9+$/, '').length, '0') : digits;
  return shown && (point === 'D' ? decimalMark : '.') + shown;
}

function currency(elements: string, { currency }: Locale): string {
  if (elements.includes('$')) return '$';
  if (elements.includes('C')) return currency?.code ?? '';
  return /[LU]/.test(elements) ? (currency?.symbol ?? '') : '';
}

function signed(text: string, isNegative: boolean, { signBefore, signAfter }: MaskParts): string {
  if (signAfter === 'PR') return isNegative ? `<${text}>` : text;
  const plus = signBefore || signAfter === 'S' ? '+' : '';
  const sign = isNegative ? '-' : plus;
  return signAfter ? text + sign : sign + text;
}
