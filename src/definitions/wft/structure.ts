import { type Block, childrenOf, DEFINE, Fault, FILE, headingOf } from './block.js';
import { number } from './fields.js';
import { childEntities, isEntity, keyNames } from './schema.js';

/** Refuses a file that parses, and still is no definition: of another format, or with a known block out of place. */
export function checkStructure(file: Block): void {
  const version = number(file, 'VERSION_MAJOR', 1000);
  if (version !== undefined && version !== 2) {
    const line = file.fieldLines?.get('VERSION_MAJOR') ?? 1;
    throw new Fault(
      line,
      `The file is of format ${version}.`,
      'Download it again with a loader that writes format 2.6.',
    );
  }
  checkChildren(file);
  if (childrenOf(file, 'ITEM_TYPE').length > 0) return;
  const line = childrenOf(file).at(-1)?.line ?? 1;
  throw new Fault(
    line,
    'The file defines no item type.',
    'If it was cut short, copy it again. Otherwise add BEGIN ITEM_TYPE "NAME".',
  );
}

function checkChildren(parent: Block): void {
  for (const child of childrenOf(parent)) {
    const { entity, keys, line = 1 } = child;
    if (entity === DEFINE || !isEntity(entity)) continue;
    if (!childEntities(parent.entity).includes(entity)) {
      const place = parent.entity === FILE ? 'at the top of the file' : `inside ${headingOf(parent)}`;
      throw new Fault(
        line,
        `${entity} cannot stand ${place}.`,
        'Look for an END that is missing or misplaced above it.',
      );
    }
    const wanted = keyNames(entity);
    if (keys.length !== wanted.length) {
      const fix = `Write BEGIN ${entity} ${wanted.map((key) => `"${key}"`).join(' ')}.`;
      throw new Fault(line, `${headingOf(child)} has the wrong number of keys.`, fix);
    }
    checkChildren(child);
  }
}
