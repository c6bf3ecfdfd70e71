/** What mail programs and people put round an answer. Each is tried on a line as `fold` leaves it. */

function oneOf(list: string): string {
  return `(?:${list
    .trim()
    .split(/\s*,\s*/)
    .map(fold)
    .join('|')})`;
}

/** Without what does not change the meaning of a word: case, accents on Latin letters, width, spacing and curls. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .replace(/[‘’‚‛]/g, "'")
    .replace(/[“”„‟«»「」]/g, '"')
    .replace(/[\s_]+/g, ' ')
    .trim();
}

export const THANKS = oneOf(`thanks, thank you, many thanks, thx, cheers, please, danke, vielen dank, merci, gracias,
  grazie, obrigado, obrigada, bedankt, dank je, tack, takk, tak, kiitos, спасибо`);

/** A greeting and at most three words of a name. */
export const GREETING = new RegExp(
  `^${oneOf(`hi, hello, hey, dear, good morning, good afternoon, good evening, hallo, guten tag, guten morgen, bonjour,
    salut, hola, buenos días, buongiorno, ciao, olá, bom dia, hej, hei, beste`)}((?: [\\p{L}.-]+){0,3}) ?[,!:.]?$`,
  'u',
);

/** The label that an office's mail system puts above what was typed. */
export const CLASSIFICATION = new RegExp(
  `^(classification: .{1,40}|sensitivity: .{1,40}|\\[?${oneOf(
    'public, general, internal, internal use only, confidential, restricted, official, unclassified',
  )}\\]?|\\[[^\\]]{0,30}\\b(use|use only|internal|confidential)\\b[^\\]]{0,40}\\])$`,
);

/** The line with which a signature begins. */
export const SIGNATURE = new RegExp(
  `^(?:--|${oneOf(`sent from my, sent from outlook, sent from mail for, sent from yahoo, sent from samsung, sent from gmail,
    sent with proton, get outlook for, von meinem, gesendet von outlook, envoyé de mon, envoyé depuis mon,
    envoyé à partir de outlook, obtenir outlook pour, enviado desde mi, enviado do meu, obtener outlook para,
    inviato da iphone, inviato dal mio, verstuurd vanaf mijn, verzonden vanaf mijn, skickat från min, sendt fra min,
    wysłane z, отправлено с, 发自我的`)}.{0,50}|\\w+から送信|${oneOf(`regards, kind regards, best regards,
    warm regards, best wishes, best, sincerely, yours sincerely, mit freundlichen grüßen, viele grüße, beste grüße, gruß,
    cordialement, bien cordialement, saludos, un saludo, atentamente, cordiali saluti, atenciosamente,
    met vriendelijke groet, med vänliga hälsningar, с уважением`)}[,.]?|${THANKS},)$`,
  'u',
);

/** The verb of "On Monday, someone wrote:". */
export const WROTE = new RegExp(
  oneOf(`wrote, writes, schrieb, a écrit, escribió, ha scritto, escreveu, schreef, skrev, kirjoitti, napisał, pisze, napsal,
    написал, пишет, 写道, 寫道, のメール, 작성`),
  'u',
);

export const ORIGINAL_MESSAGE = new RegExp(
  `^[- ]*${oneOf(`original message, forwarded message, begin forwarded message, ursprüngliche nachricht,
    message d'origine, mensaje original, messaggio originale, mensagem original, oorspronkelijk bericht,
    исходное сообщение, 原始邮件, 元のメッセージ`)}[- :]*$`,
  'u',
);
