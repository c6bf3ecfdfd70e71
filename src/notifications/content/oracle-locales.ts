/** Oracle's languages. Where several share a language subtag, the plain one comes first. */
export const LANGUAGE_TAGS: Readonly<Record<string, string>> = {
  AMERICAN: 'en',
  ENGLISH: 'en-GB',
  ALBANIAN: 'sq',
  ARABIC: 'ar',
  EGYPTIAN: 'ar-EG',
  BANGLA: 'bn',
  BULGARIAN: 'bg',
  CATALAN: 'ca',
  CROATIAN: 'hr',
  'CYRILLIC KAZAKH': 'kk',
  'CYRILLIC SERBIAN': 'sr',
  'LATIN SERBIAN': 'sr-Latn',
  CZECH: 'cs',
  DANISH: 'da',
  DUTCH: 'nl',
  ESTONIAN: 'et',
  FINNISH: 'fi',
  FRENCH: 'fr',
  'CANADIAN FRENCH': 'fr-CA',
  GERMAN: 'de',
  'GERMAN DIN': 'de',
  GREEK: 'el',
  HEBREW: 'he',
  HINDI: 'hi',
  HUNGARIAN: 'hu',
  ICELANDIC: 'is',
  INDONESIAN: 'id',
  IRISH: 'ga',
  ITALIAN: 'it',
  JAPANESE: 'ja',
  KOREAN: 'ko',
  LATVIAN: 'lv',
  LITHUANIAN: 'lt',
  MACEDONIAN: 'mk',
  MALAY: 'ms',
  NORWEGIAN: 'nb',
  PERSIAN: 'fa',
  POLISH: 'pl',
  PORTUGUESE: 'pt',
  'BRAZILIAN PORTUGUESE': 'pt-BR',
  ROMANIAN: 'ro',
  RUSSIAN: 'ru',
  'SIMPLIFIED CHINESE': 'zh',
  'TRADITIONAL CHINESE': 'zh-Hant',
  SLOVAK: 'sk',
  SLOVENIAN: 'sl',
  SPANISH: 'es',
  'LATIN AMERICAN SPANISH': 'es-419',
  'MEXICAN SPANISH': 'es-MX',
  SWEDISH: 'sv',
  TAMIL: 'ta',
  THAI: 'th',
  TURKISH: 'tr',
  UKRAINIAN: 'uk',
  VIETNAMESE: 'vi',
};

/** The territories that Oracle does not call by their English names of today. */
export const TERRITORY_REGIONS: Readonly<Record<string, string>> = {
  AMERICA: 'US',
  'BOSNIA AND HERZEGOVINA': 'BA',
  CATALONIA: 'ES',
  CIS: 'RU',
  'CZECH REPUBLIC': 'CZ',
  'FYR MACEDONIA': 'MK',
  'HONG KONG': 'HK',
  KOREA: 'KR',
  MACAO: 'MO',
  'THE NETHERLANDS': 'NL',
  TURKEY: 'TR',
};

const EURO = 'AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV ME MT NL PT SI SK';

/** A currency's code begins with its country's. */
const NATIONAL_CURRENCIES = `AED ARS AUD BDT BHD BRL CAD CHF CLP CNY COP CRC CZK DKK DZD EGP GBP HKD HUF IDR ILS INR ISK JOD
  JPY KES KRW KWD KZT MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TND TRY TWD UAH USD UYU
  VND ZAR`;

export function currencyOf(region: string): string | undefined {
  if (EURO.split(' ').includes(region)) return 'EUR';
  return NATIONAL_CURRENCIES.split(/\s+/).find((code) => code.slice(0, 2) === region);
}
