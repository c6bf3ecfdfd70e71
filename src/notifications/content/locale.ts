import { BASE_LANGUAGE } from '../../definitions/origin.js';
import { currencyOf, LANGUAGE_TAGS, TERRITORY_REGIONS } from './oracle-locales.js';

export interface Locale {
  /** BCP 47. */
  tag: string;
  /** Oracle's name for the language, or the tag where it has none. */
  language: string;
  /** The names under which a translation may be stored, the nearest first. */
  translations: string[];
  /** False for a reader of whom nothing is known. */
  isStated: boolean;
  isRightToLeft: boolean;
  decimalMark: string;
  groupMark: string;
  currency?: { code: string; symbol: string };
}

export interface Preference {
  language?: string | null;
  territory?: string | null;
}

const MOST_REMEMBERED = 1000;
const remembered = new Map<string, Locale>();

/** A language or a territory that means nothing to us counts as none, since it must not keep a message from going. */
export function localeOf({ language, territory }: Preference = {}): Locale {
  const [spoken, place] = [language?.trim().toUpperCase() ?? '', territory?.trim().toUpperCase() ?? ''];
  const key = `${spoken}/${place}`;
  const locale = remembered.get(key) ?? describeLocale(spoken, place);
  if (remembered.size < MOST_REMEMBERED) remembered.set(key, locale);
  return locale;
}

function describeLocale(language: string, territory: string): Locale {
  const spoken = parseTag(LANGUAGE_TAGS[language] ?? language);
  const region = regionOf(territory);
  const locale = new Intl.Locale(spoken ?? 'en', { region });
  const country = locale.maximize().region ?? '';
  // The territory decides the marks, so an English reader in Japan, for whom there are no data, gets Japan's.
  const isOwn = region === undefined || new Intl.Locale(resolvedTag(locale)).region !== undefined;
  const home = isOwn ? locale : new Intl.Locale('und', { region }).maximize();
  const code = currencyOf(country);
  const parts = partsOf(home);
  const names = oracleNames(spoken?.region || spoken?.script ? spoken : locale);
  const tags = spoken ? [spoken.baseName.toUpperCase(), spoken.language.toUpperCase()] : [];
  const stated = language in LANGUAGE_TAGS || !spoken ? [language] : [];
  const translations = [...new Set([...stated, ...names, ...tags])].filter(Boolean);
  return {
    tag: locale.toString(),
    language: language in LANGUAGE_TAGS ? language : (names[0] ?? tags[0] ?? BASE_LANGUAGE),
    translations: translations[0] === BASE_LANGUAGE ? [] : translations,
    isStated: spoken !== undefined || region !== undefined,
    isRightToLeft: ['Arab', 'Hebr'].includes(locale.maximize().script ?? ''),
    decimalMark: parts.get('decimal') ?? '.',
    groupMark: parts.get('group') ?? ',',
    currency: code ? { code, symbol: partsOf(home, code).get('currency') ?? code } : undefined,
  };
}

function parseTag(text: string): Intl.Locale | undefined {
  const tag = text.replaceAll('_', '-').replace(/^NO\b/, 'nb');
  if (!/^(?!und)[a-z]{2,3}(-|$)/i.test(tag)) return undefined;
  try {
    return new Intl.Locale(tag);
  } catch {
    return undefined;
  }
}

/** `DateTimeFormat` drops a region for which it has no data of its own. */
function resolvedTag(locale: Intl.Locale): string {
  return new Intl.DateTimeFormat(locale.baseName).resolvedOptions().locale;
}

function partsOf(locale: Intl.Locale, currency?: string): Map<string, string> {
  const style = currency ? 'currency' : 'decimal';
  const format = new Intl.NumberFormat([locale.baseName, 'en'], { style, currency, numberingSystem: 'latn' });
  return new Map(format.formatToParts(1234567.5).map(({ type, value }) => [type, value]));
}

const LATIN_AMERICA = /^(419|AR|BO|CL|CO|CR|CU|DO|EC|GT|HN|MX|NI|PA|PE|PR|PY|SV|US|UY|VE)$/;

/** Oracle's languages that someone of this locale reads: the regional one, the plain one, and then its cousins. */
function oracleNames(locale: Intl.Locale): string[] {
  const { language, script } = locale.maximize();
  const { region = '' } = locale;
  const distance = (other: Intl.Locale): number => {
    if (other.region === undefined) return 2;
    if (other.region === region) return 0;
    return other.region === '419' && LATIN_AMERICA.test(region) ? 1 : 3;
  };
  return Object.entries(LANGUAGE_TAGS)
    .filter(([, tag]) => tag.split('-')[0] === language)
    .map(([name, tag]) => ({ name, other: new Intl.Locale(tag) }))
    .filter(({ other }) => other.maximize().script === script)
    .sort((one, another) => distance(one.other) - distance(another.other))
    .map(({ name }) => name);
}

let regionsByName: Map<string, string> | undefined;

function regionOf(territory: string): string | undefined {
  if (territory === '') return undefined;
  if (/^([A-Z]{2}|\d{3})$/.test(territory)) return territory;
  const known = TERRITORY_REGIONS[territory];
  if (known) return known;
  regionsByName ??= englishRegionNames();
  return regionsByName.get(territory) ?? parseTag(territory)?.region;
}

function englishRegionNames(): Map<string, string> {
  const names = new Intl.DisplayNames('en', { type: 'region' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const current = codes.filter((region) => new Intl.Locale(`und-${region}`).region === region);
  return new Map(current.map((region) => [names.of(region)?.toUpperCase() ?? region, region]));
}
