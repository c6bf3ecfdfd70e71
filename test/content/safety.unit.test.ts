import fc from 'fast-check';
import { expect, test } from 'vitest';
import { elementsOf, presented } from './support.js';

const fromDocument = async (content) => {
  const documents = { d: () => ({ content, contentType: 'text/html' }) };
  return (await presented({ html: '&D' }, { D: { type: 'document', value: 'function:d/1' } }, { documents })).html;
};

test('N4 a value stays text wherever its token stands', async () => {
  const html = `<p title="&V">&V</p><i title='&V'></i><b title=&V lang=en></b><u &V></u><!-- &V --><&V><pre>[&V]</pre>`;
  const parts = [
    '<',
    '>',
    '"',
    "'",
    '`',
    ' ',
    '=',
    '&',
    '&lt;',
    '&V',
    '-->',
    '<img src=x>',
    '\ufdd00\ufdd1',
    'onclick',
  ];
  const values = fc.array(fc.constantFrom(...parts)).map((chosen) => chosen.join(''));
  await fc.assert(
    fc.asyncProperty(values, async (V) => {
      expect(elementsOf((await presented({ html }, { V })).html)).toEqual([
        { tag: 'p', attributes: { title: V }, text: V },
        { tag: 'i', attributes: { title: V }, text: '' },
        { tag: 'b', attributes: { title: V, lang: 'en' }, text: '' },
        { tag: 'u', attributes: {}, text: '' },
        { tag: 'pre', attributes: {}, text: `[${V}]` },
      ]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  'javascript:alert(1)',
  ' JaVaScRiPt:alert(1)//a.png',
  'java\tscript:alert(1)',
  '\u0001javascript:alert(1)',
  'data:text/html,<script>alert(1)</script>',
  'vbscript:x',
  'file:///etc/passwd',
  '-&SCHEME-:alert(1)',
])('N4 the URL %j is never linked to', async (value) => {
  const html = '&U <a href="&U">a</a> <a href=&T>b</a> <img src="&U"> WF_NOTIFICATION(ATTRS,U)';
  const T = value.replace('-&SCHEME-', 'javascript');
  const shown = await presented({ html }, { U: { type: 'url', value }, T, SCHEME: 'javascript' });
  expect(elementsOf(shown.html).filter(({ attributes }) => attributes.href || attributes.src)).toEqual([]);
});

test('N4 a value adds no parameter to a link, and no property to a style', async () => {
  const html = '<a href="https://example.com/?q=&Q" style="color:&C">&U</a><a href=&U style="color:&GOOD">b</a>';
  const U = { type: 'url', value: 'HTTPS://example.com/?a=1&b=2' };
  const shown = await presented({ html }, { Q: 'a&admin=1', C: 'red;font-size:0', GOOD: '#c00', U });
  expect(elementsOf(shown.html)).toEqual([
    {
      tag: 'a',
      attributes: { href: 'https://example.com/?q=a%26admin%3D1', style: 'color:redfont-size0' },
      text: U.value,
    },
    { tag: 'a', attributes: { href: 'https://example.com/?a=1&b=2', style: 'color:#c00' }, text: 'b' },
  ]);
});

test.each([
  ['<script>alert(1)</script><style>p{}</style><iframe src=//example.com>x</iframe>ok', 'ok'],
  ['<img src=x onerror=alert(1)><svg onload=alert(1)><a>x</a></svg>', '<img>'],
  ['<a href="jav&#x61;script:alert(1)" id=a name=b class=c>x</a>', '<a>x</a>'],
  ['<form action=/respond><input name=result><button>Go</button></form>', 'Go'],
  ['<base href=//example.com><meta http-equiv=refresh content=0><link rel=stylesheet href=a>x', 'x'],
  ['<math><mtext><table><mglyph><style><img src=x onerror=alert(1)>', ''],
  ['<td>a<td>b', '<table><td>a</td><td>b</td></table>'],
  ['</div></td></table><b>open', '<b>open</b>'],
  [
    '<p style="position:fixed;background:url(//example.com);margin:-99em;width:expression(1);color:rgb(1, 2, 3)">x',
    '<p style="color:rgb(1, 2, 3)">x</p>',
  ],
  [
    '<table border=1 cellpadding=2><tr><td colspan=2 bgcolor=#eee nowrap><font color=red size=2>x',
    '<table border="1" cellpadding="2"><tbody><tr><td colspan="2" bgcolor="#eee" nowrap><font color="red" size="2">x</font></td></tr></tbody></table>',
  ],
])('HTML from a document or a template is sanitized: %s', async (html, expected) => {
  expect(await fromDocument(html)).toBe(expected);
  expect((await presented({ html })).html).toBe(expected);
});

test.each(['<!-- open', '<script>', '<textarea>', '<a title="', '<plaintext>', '<select>', '<font color=white>'])(
  'a document that ends inside %s does not swallow the rest of the message',
  async (ending) => {
    const documents = { d: () => ({ content: `<b>Lines</b>${ending}`, contentType: 'text/html' }) };
    const attributes = { D: { type: 'document', value: 'function:d/1' }, SUM: '900' };
    expect((await presented({ html: '&D<i>Total &SUM</i>' }, attributes, { documents })).html).toMatch(
      /^<b>Lines<\/b>.*<i>Total 900<\/i>$/s,
    );
  },
);

test('tags that are never closed do not fail the rendering', async () => {
  const html = await fromDocument('<font size=2>line<br>'.repeat(5000));
  expect(html.match(/line/g)).toHaveLength(5000);
});

test('a value of a million lines is one element, and HTML past its limit is refused', async () => {
  const { html } = await presented({ html: '&V' }, { V: 'x\n'.repeat(1_000_000) });
  expect(html.match(/<[^>]*>/g)).toEqual(['<span style="white-space:pre-wrap">', '</span>']);
  await expect(fromDocument('<br>'.repeat(500_001))).rejects.toMatchObject({ code: 'WFNTF_DOCUMENT_SIZE' });
});
