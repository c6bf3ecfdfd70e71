import { expect, test } from 'vitest';
import { formatDate } from '../../src/notifications/content/dates.js';
import { localeOf } from '../../src/notifications/content/locale.js';
import { formatNumber } from '../../src/notifications/content/numbers.js';
import { LANGUAGE_TAGS } from '../../src/notifications/content/oracle-locales.js';

const locale = (reader = '') => localeOf({ language: reader.split('/')[0], territory: reader.split('/')[1] });

test.each([
  ['1234567.5', '999,999,990.00', '', '1,234,567.50'],
  ['1234567.5', 'FM999G999G990D00', 'GERMAN/GERMANY', '1.234.567,50'],
  ['1234567.5', '999,999,990.00', 'GERMAN/GERMANY', '1,234,567.50'],
  ['1234.5', '9G999D99', 'AMERICAN/GERMANY', '1.234,50'],
  ['1234.5', '9G999D99', 'AMERICAN/BRAZIL', '1.234,50'],
  ['1234.5', '9G999D99', 'GERMAN/AMERICA', '1,234.50'],
  ['1234.5', '9G999D99', 'es', '1.234,50'],
  ['12345678', '99G99G99G999', 'en-IN', '1,23,45,678'],
  ['12345678901234567890.125', '999G990D00', '', '12,345,678,901,234,567,890.13'],
  ['9007199254740993', undefined, '', '9007199254740993'],
  ['1250.50', undefined, 'fr', '1250,50'],
  ['1.005', '0.00', '', '1.01'],
  ['999.995', '9,990.00', '', '1,000.00'],
  ['-2.5', '9', '', '-3'],
  ['-0.001', '0.00', '', '0.00'],
  ['0.5', '9.99', '', '.50'],
  ['0', '999', '', '0'],
  ['0', 'B999', '', ''],
  ['42', '000999', '', '000042'],
  ['42', '990999', '', '0042'],
  ['1.5', 'FM90.0999', '', '1.5'],
  ['3', 'fm9.99', '', '3'],
  ['-12', '$999', '', '-$12'],
  ['12', 'L999', 'ENGLISH/UNITED KINGDOM', '£12'],
  ['12', '999C', 'FRENCH/SWITZERLAND', '12CHF'],
  ['12', 'S999', '', '+12'],
  ['-12', '999MI', '', '12-'],
  ['-12', '999PR', '', '<12>'],
  ['12.345', '99V99', '', '1235'],
  ['99960', '9.99EEEE', '', '1.00E+05'],
  ['0.00123', '9.9EEEE', '', '1.2E-03'],
  ['12.5', 'not a mask', '', '12.5'],
  ['twelve', '999', '', 'twelve'],
])('N4 the number %s by mask %s for %s is %s', (value, mask, reader, expected) => {
  expect(formatNumber(value, mask, locale(reader))).toBe(expected);
});

test.each([
  ['DD-MON-RRRR', '', '02-SEP-2030'],
  ['DD-MON-RRRR', 'en-GB', '02-SEP-2030'],
  ['dd/mm/yy HH24:MI:SS', '', '02/09/30 16:05:09'],
  ['fmDay, Month ddth YYYY', '', 'Monday, September 2nd 2030'],
  ['FMDD. Month YYYY', 'GERMAN', '2. September 2030'],
  ['dy DD month', 'FRENCH/FRANCE', 'lun 02 septembre'],
  ['HH:MI AM', '', '04:05 PM'],
  ['HH12 a.m.', '', '04 p.m.'],
  ['YYYY-MM-DD"T"HH24:MI:SS.FF3TZH:TZM', '', '2030-09-02T16:05:09.250+02:00'],
  ['YYYY年MM月DD日', 'JAPANESE', '2030年09月02日'],
  ['"Q"Q IW DDD RM J TZR', '', 'Q3 36 245 IX 2462747 Europe/Paris'],
  ['DS', 'de-DE', '2.9.2030'],
  ['nonsense', '', '2030-09-02 16:05 GMT+2'],
  [undefined, 'GERMAN/GERMANY', '2. Sept. 2030, 16:05 MESZ'],
])('N4 a date by mask %s for %s is %s', (mask, reader, expected) => {
  expect(formatDate('2030-09-02T14:05:09.250Z', { mask, timeZone: 'Europe/Paris' }, locale(reader))).toBe(expected);
});

test.each([
  ['', '2030-01-31'],
  ['AMERICAN/AMERICA', 'Jan 31, 2030'],
  ['ENGLISH/UNITED KINGDOM', '31 Jan 2030'],
  ['THAI/THAILAND', '31 ม.ค. 2573'],
])('N4 midnight is a day with no time, which for %s is %s', (reader, expected) => {
  expect(formatDate('2030-01-30T23:00:00Z', { timeZone: 'Europe/Paris' }, locale(reader))).toBe(expected);
});

test.each([
  ['GERMAN/SWITZERLAND', 'de-CH', ['GERMAN', 'GERMAN DIN', 'DE']],
  ['de_AT', 'de-AT', ['GERMAN', 'GERMAN DIN', 'DE-AT', 'DE']],
  ['fr-CA', 'fr-CA', ['CANADIAN FRENCH', 'FRENCH', 'FR-CA', 'FR']],
  ['French/Canada', 'fr-CA', ['FRENCH', 'CANADIAN FRENCH', 'FR']],
  ['pt/BR', 'pt-BR', ['BRAZILIAN PORTUGUESE', 'PORTUGUESE', 'PT']],
  ['zh-TW', 'zh-TW', ['TRADITIONAL CHINESE', 'ZH-TW', 'ZH']],
  ['DUTCH/THE NETHERLANDS', 'nl-NL', ['DUTCH', 'NL']],
  ['cy', 'cy', ['CY']],
  ['AMERICAN/AMERICA', 'en-US', []],
  ['', 'en', []],
  ['!?/Atlantis', 'en', ['!?', 'AMERICAN', 'ENGLISH']],
])('D7 a reader of %s is %s, and takes the nearest translation', (reader, tag, translations) => {
  expect(locale(reader)).toMatchObject({ tag, translations });
});

test('D7 no language or territory, however odd, keeps a value from being shown', () => {
  const odd = ['und', 'xx-YY/ZZ', 'de-u-ca-nonsense/999', 'en--US/__proto__', 'no/NORWAY', 'GERMAN_GERMANY.UTF8'];
  for (const reader of [...Object.keys(LANGUAGE_TAGS), ...odd]) {
    expect(formatNumber('1234.5', '9G999D0', locale(reader)), reader).toMatch(/^1.234.5$/);
    const date = formatDate('2030-09-02T00:00:00Z', { mask: 'DD MON YYYY', timeZone: 'UTC' }, locale(reader));
    expect(date, reader).toMatch(/^02 .+ 2030$/);
  }
});
