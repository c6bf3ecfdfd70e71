const ENTITIES: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '\\': '&#92;',
  '&': '&amp;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Text that is safe between tags and inside a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[<>\\&"']/g, (character) => ENTITIES[character] ?? character);
}
