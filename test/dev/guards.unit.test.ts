import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from './scratch.js';

/** The rules that these files break, under the project's own configuration. */
function lint(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const file of ['biome.json', '.gitignore', 'scripts/pure-interpreter.grit']) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  const biome = join(ROOT, 'node_modules/.bin/biome');
  const { status, stdout } = spawnSync(biome, ['lint', '--reporter=github', 'src'], { cwd: folder, encoding: 'utf8' });
  return { status, broken: [...new Set(stdout.match(/(?<=^::error title=(lint\/\w+\/)?)\w+(?=,)/gm))] };
}

test.each([
  ["export { readFile } from 'node:fs';", 'noRestrictedImports'],
  ["export { sleep } from '@temporalio/workflow';", 'noRestrictedImports'],
  ["export type { Database } from '../db/database.js';", 'noRestrictedImports'],
  ["export const pg = await import('pg');", 'noRestrictedImports'],
  ['export const now = Date.now();', 'noRestrictedGlobals'],
  ['export const home = process.env.HOME;', 'noRestrictedGlobals'],
  ['export const chance = Math.random();', 'plugin'],
])('the interpreter may not say %s', (line, rule) => {
  expect(lint({ 'src/interpreter/impure.ts': line })).toEqual({ status: 1, broken: [rule] });
});

test('the interpreter may import its own files, and other parts may do I/O', () => {
  const files = {
    'src/interpreter/a.ts': "export { most } from './b.js';",
    'src/interpreter/b.ts': 'export const most = Math.max(1, 2);',
    'src/engine/c.ts': "export { readFile } from 'node:fs';\nexport const chance = Math.random() * Date.now();",
  };
  expect(lint(files)).toEqual({ status: 0, broken: [] });
});

test.each(['import', 'import type'])('a cycle made by "%s" is refused', (keyword) => {
  const files = {
    'src/a.ts': "import { B } from './b.js';\nexport class A extends B {}",
    'src/b.ts': `${keyword} { A } from './a.js';\nexport class B {\n  a?: A;\n}`,
  };
  expect(lint(files)).toEqual({ status: 1, broken: ['noImportCycles'] });
});
