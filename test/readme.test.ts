import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createStack } from './support/stack.js';

const readme = await readFile('README.md', 'utf8');
const block = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(readme)[1];
const { default: functions } = await import(
  `data:text/javascript,${encodeURIComponent(`export default { ${block('ts')} }`)}`
);
const stack = await createStack({ functions });

test("the README's process, function and program run, and print what it says", async () => {
  await stack.wf.directory.importCsv({ file: 'definitions/users.csv' });
  expect((await stack.load(block('yaml'))).warnings).toEqual([]);
  const env = { PATH: process.env.PATH, DATABASE_URL: stack.databaseUrl };
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', block('js')], {
    env,
  });
  expect(stdout.trim().split('\n')).toEqual([...block('js').matchAll(/\/\/ (.*)/g)].map(([, printed]) => printed));
});

test('every link between the pages leads to a page and a heading', async () => {
  const pages = [
    'README.md',
    ...(await readdir('docs')).filter((file) => file.endsWith('.md')).map((file) => join('docs', file)),
  ];
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = [];
  for (const page of pages) {
    for (const [, file, anchor] of (await readFile(page, 'utf8')).matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      const headings =
        existsSync(target) &&
        [...(await readFile(target, 'utf8')).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
      if (!headings || (anchor && !headings.includes(anchor))) broken.push(`${page}: ${file}#${anchor}`);
    }
  }
  expect(broken).toEqual([]);
});
