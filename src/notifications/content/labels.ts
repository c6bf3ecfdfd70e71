import type { Action } from '../types.js';
import type { Locale } from './locale.js';

const KEYS = [
  ...['FROM', 'TO', 'SENT', 'DUE', 'ID', 'NOTIFICATION', 'HISTORY', 'FOR'],
  ...['SUBMIT', 'DELEGATE', 'TRANSFER', 'QUESTION', 'ANSWER', 'RESPOND', 'CLOSE', 'CANCEL', 'SKIPPED'],
] as const;

const ENGLISH = `From|To|Sent|Due|ID|Notification|Action history|for
  Submitted|Delegated|Transferred|Question|Answer|Responded|Closed|Cancelled|Not reassigned`;

/** In the order of the keys. */
const WORDS: Readonly<Record<string, string>> = {
  de: `Von|An|Gesendet|Fällig|ID|Benachrichtigung|Verlauf|für
    Eingereicht|Delegiert|Übertragen|Frage|Antwort|Beantwortet|Geschlossen|Storniert|Nicht weitergeleitet`,
  es: `De|Para|Enviado|Vence|ID|Notificación|Historial de acciones|en nombre de
    Presentado|Delegado|Transferido|Pregunta|Respuesta|Respondido|Cerrado|Cancelado|No reasignado`,
  fr: `De|À|Envoyé|Échéance|ID|Notification|Historique des actions|pour
    Soumis|Délégué|Transféré|Question|Réponse|Répondu|Fermé|Annulé|Non réaffecté`,
  it: `Da|A|Inviato|Scadenza|ID|Notifica|Cronologia delle azioni|per conto di
    Sottoposto|Delegato|Trasferito|Domanda|Risposta|Risposto|Chiuso|Annullato|Non riassegnato`,
  ja: `差出人|宛先|送信日時|期限|ID|通知|処理履歴|代理元:
    申請|委任|移管|質問|回答|応答|クローズ|取消|再割当なし`,
  nl: `Van|Aan|Verzonden|Vervaldatum|ID|Melding|Geschiedenis|namens
    Ingediend|Gedelegeerd|Overgedragen|Vraag|Antwoord|Beantwoord|Gesloten|Geannuleerd|Niet doorgestuurd`,
  pt: `De|Para|Enviado|Prazo|ID|Notificação|Histórico de ações|em nome de
    Submetido|Delegado|Transferido|Pergunta|Resposta|Respondido|Fechado|Cancelado|Não reatribuído`,
};

/** Routeslip's own few words, in English where it has none of the reader's. */
export function label(key: (typeof KEYS)[number] | Action, { tag }: Locale): string {
  const words = (WORDS[tag.split('-')[0] ?? ''] ?? ENGLISH).split(/\||\n\s*/);
  if (key === 'TRANSFER_QUESTION') return `${words[KEYS.indexOf('QUESTION')]} (${words[KEYS.indexOf('TRANSFER')]})`;
  return words[KEYS.indexOf(key)] ?? key;
}
