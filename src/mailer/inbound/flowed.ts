/** Joins the lines of `format=flowed` text (RFC 3676), but never across a change in the depth of quotation. */
export function unflow(text: string, deleteSpace: boolean): string {
  const paragraphs: { depth: number; text: string }[] = [];
  let continues = false;
  for (const line of text.split('\n')) {
    const depth = line.search(/[^>]|$/);
    const content = line.slice(depth).replace(/^ /, '');
    const isSignatureMark = content === '-- ';
    const flows = content.endsWith(' ') && content.trim() !== '' && !isSignatureMark;
    const piece = flows && deleteSpace ? content.slice(0, -1) : content;
    const last = paragraphs.at(-1);
    if (continues && last?.depth === depth && !isSignatureMark) last.text += piece;
    else paragraphs.push({ depth, text: piece });
    continues = flows;
  }
  return paragraphs.map(({ depth, text }) => (depth > 0 ? `${'>'.repeat(depth)} ${text}` : text)).join('\n');
}
