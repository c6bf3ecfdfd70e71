/** The letters beyond ASCII of French, German and Dutch, Spanish, Portuguese, Italian and Catalan, and the Nordic languages. */
const ALPHABETS = ['àâæçéèêëîïôœùûüÿ', 'äöüßéëï', 'áéíóúñü', 'áâãàçéêíóôõúü', 'àèéìíòóùúç', 'åäöæøé'];

const SIGNS = '\u00a0€£¥¢©®™°§«»‹›„“”‘’–—…•·¡¿×÷±½¼¾²µªº';
const SIGNS_INSIDE_WORDS = '\u00a0’‘–—…·«»„“”×';
const MOST_LETTERS_IN_A_ROW = 3;

/**
 * Whether a text that was decoded as Windows-1252 looks meant that way. Other code pages give words with no ASCII letter,
 * signs in the middle of words, or letters that no one language has together.
 */
export function readsAsWestern(text: string): boolean {
  for (const [word] of text.matchAll(/[A-Za-z\x80-\uffff]+/g)) {
    if (/[^A-Za-z]/.test(word) && !isWestern(word)) return false;
  }
  return true;
}

function isWestern(word: string): boolean {
  const foreign = [...word.replace(/[A-Za-z]/g, '')];
  const letters = foreign.filter((character) => !SIGNS.includes(character)).map((letter) => letter.toLowerCase());
  const inside = word.match(/(?<=\p{L})\P{L}(?=\p{L})/gu) ?? [];
  const bare = word.replace(/\P{L}|[µªº]/gu, '');
  const isShaped =
    letters.length === 0 || /^[àèéåó]$/i.test(bare) || (/[A-Za-z]/.test(bare) && !/\p{Ll}[À-Þ]/u.test(word));
  return (
    isShaped &&
    !new RegExp(`[À-ÿ]{${MOST_LETTERS_IN_A_ROW + 1}}`).test(word) &&
    inside.every((sign) => SIGNS_INSIDE_WORDS.includes(sign)) &&
    ALPHABETS.some((alphabet) => letters.every((letter) => alphabet.includes(letter)))
  );
}
