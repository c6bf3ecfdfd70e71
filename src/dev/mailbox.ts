import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type ParsedMail, simpleParser } from 'mailparser';
import { writePrivate } from './files.js';

export interface CaughtMail {
  id: string;
  caughtAt: Date;
  from: string;
  to: string;
  subject: string;
  text: string;
}

const FILE_NAME = /^(\d+-[0-9a-f]+)\.eml$/;

/** A folder of `.eml` files, which any mail program can open. */
export class Mailbox {
  private readonly folder: string;

  constructor(folder: string) {
    this.folder = folder;
  }

  async add(message: Buffer): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writePrivate(join(this.folder, `${Date.now()}-${randomBytes(4).toString('hex')}.eml`), message);
  }

  /** Newest first. */
  async ids(): Promise<string[]> {
    const files = await readdir(this.folder).catch(() => []);
    return files
      .flatMap((file) => FILE_NAME.exec(file)?.[1] ?? [])
      .sort()
      .reverse();
  }

  async read(id: string): Promise<CaughtMail> {
    const mail = await simpleParser(await readFile(join(this.folder, `${id}.eml`)), { skipTextToHtml: true });
    return {
      id,
      caughtAt: new Date(Number.parseInt(id, 10)),
      from: addresses(mail.from),
      to: addresses(mail.to),
      subject: mail.subject || '(no subject)',
      text: mail.text ?? (mail.html || ''),
    };
  }
}

function addresses(header: ParsedMail['to']): string {
  return [header ?? []]
    .flat()
    .map(({ text }) => text)
    .join(', ');
}
