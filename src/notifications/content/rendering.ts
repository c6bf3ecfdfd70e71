import type { MessageAttribute } from '../../definitions/model.js';
import { messageOf, RefusedError, RouteslipError } from '../../errors.js';
import { decodeValue } from '../../values/value.js';
import type { ActionEntry } from '../types.js';
import type { Attachment, DisplayType, DocumentContent } from './api.js';
import { type Template, write } from './body.js';
import {
  attachmentOf,
  type DocumentReference,
  inlinePiece,
  isEmpty,
  literalAttachment,
  literalPiece,
  type RunDocument,
  referenceOf,
} from './documents.js';
import { historyTable } from './history-table.js';
import { mark, NOTHING, type Piece } from './pieces.js';
import type { Scene } from './reader.js';
import { attributeNamed, storedValue } from './values.js';

export const HISTORY = '#HISTORY';

export interface Sources {
  runDocument: RunDocument;
  history(): Promise<{ entries: ActionEntry[]; roleNames: ReadonlyMap<string, string> }>;
}

/** One rendering of a notification. A document runs at most once in it for each display type. */
export class Rendering {
  /** The documents that stood in a body and turned out to be files, by attribute name. */
  readonly files = new Map<string, Attachment>();
  readonly #documents = new Map<string, DocumentContent>();
  #history?: ReturnType<Sources['history']>;

  constructor(
    readonly scene: Scene,
    private readonly sources: Sources,
  ) {}

  /** The names of the documents that a template shows, with `#HISTORY` for the history. */
  needs({ source }: Template): Set<string> {
    const names = new Set<string>();
    const note = (name: string): Piece => {
      names.add(name);
      return NOTHING;
    };
    mark(source, this.scene, { document: ({ name }) => note(name), history: () => note(HISTORY) });
    return names;
  }

  async fill(template: Template, displayType: DisplayType): Promise<string> {
    const pieces = new Map<string, Piece>();
    for (const name of this.needs(template)) {
      const attribute = attributeNamed(this.scene, name);
      pieces.set(name, attribute ? await this.document(attribute, displayType) : await this.#historyTable());
    }
    const piece = (name: string): Piece => pieces.get(name) ?? NOTHING;
    const marked = mark(template.source, this.scene, {
      document: ({ name }) => piece(name),
      history: () => piece(HISTORY),
    });
    return write(marked, template.type, displayType);
  }

  /** Many documents know only one display type, so an empty one is asked for the other. */
  async document(attribute: MessageAttribute, displayType: DisplayType): Promise<Piece> {
    const reference = this.#referenceOf(attribute);
    if (!reference) return literalPiece(attribute, storedValue(this.scene, attribute.name));
    let document = await this.#run(attribute, reference, reference.scheme === 'plsqlblob' ? null : displayType);
    if (isEmpty(document) && reference.scheme !== 'plsqlblob') {
      document = await this.#run(attribute, reference, displayType === 'text/html' ? 'text/plain' : 'text/html');
    }
    const piece = inlinePiece(document, reference.scheme, this.scene);
    if (piece) return piece;
    const file = attachmentOf(attribute, document, reference.scheme);
    this.files.set(attribute.name, file);
    return { kind: 'text', text: file.filename };
  }

  async attachment(attribute: MessageAttribute): Promise<Attachment | null> {
    const reference = this.#referenceOf(attribute);
    if (!reference) return literalAttachment(attribute, storedValue(this.scene, attribute.name));
    const document = await this.#run(attribute, reference, null);
    return isEmpty(document) ? null : attachmentOf(attribute, document, reference.scheme);
  }

  history(): ReturnType<Sources['history']> {
    this.#history ??= this.sources.history();
    return this.#history;
  }

  async #historyTable(): Promise<Piece> {
    const { entries, roleNames } = await this.history();
    return historyTable(entries, { ...this.scene, roleNames });
  }

  /** Only what the message declares as a document, and sends, can name one. What a responder types never does. */
  #referenceOf({ name, type, source }: MessageAttribute): DocumentReference | undefined {
    return type === 'document' && source === 'send'
      ? referenceOf(storedValue(this.scene, name), this.scene)
      : undefined;
  }

  async #run(
    { name }: MessageAttribute,
    reference: DocumentReference,
    displayType: DisplayType | null,
  ): Promise<DocumentContent> {
    const { nid, itemType, itemKey, locale, values } = this.scene;
    const key = `${displayType}/${name}`;
    const attributes = Object.fromEntries(
      Object.entries(values).map(([each, value]) => [
        each,
        decodeValue(value, attributeNamed(this.scene, each)?.type ?? 'text'),
      ]),
    );
    const call = { ...reference, displayType, nid, itemType, itemKey, locale: locale.tag, attributes };
    try {
      const document = this.#documents.get(key) ?? (await this.sources.runDocument(call));
      this.#documents.set(key, document);
      return document;
    } catch (cause) {
      if (cause instanceof RouteslipError && cause.code === 'WF_DATABASE_UNREACHABLE') throw cause;
      const which = `Document ${name} (${reference.name.slice(0, 240)}) of notification ${nid}`;
      throw new RefusedError('WFNTF_DOCUMENT', `${which} failed: ${messageOf(cause)}`, { cause });
    }
  }
}
