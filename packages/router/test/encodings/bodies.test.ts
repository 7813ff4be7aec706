import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { serve } from '../support/serve';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) text;
  @Attribute({ type: 'integer' }) count;
  @Attribute({ type: 'number' }) ratio;
  @Attribute({ type: 'decimal' }) price;
  @Attribute({ type: 'date' }) day;
  @Attribute({ type: 'datetime' }) moment;
  @Attribute({ type: 'json' }) extra;
}

@Controller(Note, { actions: ['echo'] })
class NoteController {
  echo({ body }, { meta }) {
    meta.body = body;
  }
}

const TEXT = 'Café – 東京 😀';

const note = (attributes) => `{\n"data": {"type": "notes",\n"attributes": {${attributes}}}}\n`;
const plain = note(`"text": "${TEXT}"`);
const utf16 = (text) => Buffer.from(text, 'utf16le');

let client;

beforeAll(async () => {
  ({ client } = await serve({ resources: [Note], controllers: [NoteController] }));
  await client.post('/notes', plain);
});

const post = (body, charset?) =>
  client.post(
    '/notes',
    body,
    charset && { 'content-type': `application/json; charset=${charset}` },
  );

describe('a body is read correctly', () => {
  test.each([
    ['with a byte-order mark', `\ufeff${plain}`, undefined],
    ['as UTF-16 with a mark', utf16(`\ufeff${plain}`), undefined],
    ['as big-endian UTF-16 with a mark', utf16(`\ufeff${plain}`).swap16(), undefined],
    ['with a mark that contradicts its charset', utf16(`\ufeff${plain}`), 'utf-8'],
    ['as declared UTF-16', utf16(plain), 'UTF-16'],
    ['as declared UTF-16 that is big-endian', utf16(plain).swap16(), 'utf-16'],
    ['with the charset utf8', plain, 'utf8'],
    [
      'as escapes under a legacy charset',
      note('"text": "Caf\\u00e9 \\u2013 \\u6771\\u4eac \\ud83d\\ude00"'),
      'iso-8859-1',
    ],
    ['with Windows line ends', plain.replaceAll('\n', '\r\n'), undefined],
    [
      'with old Mac line ends and blank lines',
      `\r \r${plain.replaceAll('\n', '\r')}\r\r`,
      undefined,
    ],
  ])('%s', async (_name, body, charset) => {
    expect((await post(body, charset)).body.data.attributes.text).toBe(TEXT);
  });

  test.each([
    ['count', '1.2e3', 1200],
    ['count', '1200.0', 1200],
    ['ratio', '0.10000000000000001', 0.1],
    ['ratio', '-1.50E-3', -0.0015],
    ['price', '12.5', '12.5'],
    ['extra', '{"a": [0.10000000000000001, "1e999"], "b": 1e2}', { a: [0.1, '1e999'], b: 100 }],
    ['moment', '"2024-02-01 08:30:00"', '2024-02-01T08:30:00.000Z'],
    ['moment', '"2024-02-01T14:00:00+0530"', '2024-02-01T08:30:00.000Z'],
    ['text', '"e\u0301\u00a0\ufeff\ufffd"', 'e\u0301\u00a0\ufeff\ufffd'],
  ])('with the %s %s', async (name, text, value) => {
    expect((await post(note(`"${name}": ${text}`))).body.data.attributes[name]).toEqual(value);
  });
});

describe('a body is refused with the cause', () => {
  const latin1 = Buffer.from(note('"text": "Café"'), 'latin1');

  test.each([
    [
      'in a legacy code page',
      latin1,
      'not valid UTF-8 at line 3, column 28. If it was saved in a legacy',
    ],
    [
      'cut inside a character',
      Buffer.from('{"é😀').subarray(0, -1),
      'not valid UTF-8 at line 1, column 4',
    ],
    ['as UTF-16 with no mark', utf16(plain), 'looks like UTF-16 with no byte-order mark'],
    ['as UTF-16 that is cut short', utf16(`\ufeff${plain}`).subarray(0, -1), 'not valid UTF-16LE'],
    ['as UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), 'UTF-32'],
    ['with two marks', `\ufeff\ufeff${plain}`, 'U+FEFF at line 1, column 1. A byte-order mark'],
    [
      'with curly quotes',
      note('"text": “a”'),
      'U+201C at line 3, column 24. Strings and names take',
    ],
    [
      "in a Windows shell's single quotes",
      `'${plain}'`,
      'line 1, column 1. Strings and names take',
    ],
    [
      'with a no-break space',
      note('"text":\u00a0"a"'),
      'U+00A0 at line 3, column 23. Remove this invisible',
    ],
    ['with an end-of-file mark', `${plain}\x1a`, 'U+001A at line 4, column 1'],
    ['with a comment', `// A note\n${plain}`, 'JSON has no comments'],
    ['in a Markdown fence', `\`\`\`json\n${plain}\`\`\``, 'Remove the Markdown fence'],
    [
      'with a last comma',
      note('"extra": [1, ]'),
      '"," at line 3, column 27. The last item takes no comma',
    ],
    ['with NaN', note('"ratio": NaN').replaceAll('\n', '\r'), 'line 3, column 25. JSON has no NaN'],
    ['with a line break in a string', note('"text": "a\nb"'), 'at line 3, column 26'],
    ['that was never stringified', '[object Object]', 'Unexpected "o" at line 1, column 2'],
    ['that is empty', '', 'needs a body'],
  ])('%s', async (_name, body, cause) => {
    const { status, body: answer } = await post(body);

    expect([status, answer.errors[0].detail]).toEqual([400, expect.stringContaining(cause)]);
  });

  test.each([
    [
      { 'content-type': 'application/json; charset=windows-1252' },
      '"windows-1252" is not supported',
    ],
    [{ 'content-encoding': 'gzip' }, 'cannot be compressed with "gzip"'],
  ])('with the header %j', async (headers, cause) => {
    const { status, body } = await client.post('/notes', latin1, headers);

    expect([status, body.errors[0].detail]).toEqual([415, expect.stringContaining(cause)]);
  });

  test.each([
    ['day', '"01/02/2024"', 'YYYY-MM-DD'],
    ['day', '"1 February 2024"', 'YYYY-MM-DD'],
    ['moment', '"01.02.2024 08:30"', 'YYYY-MM-DDThh:mm:ssZ'],
    ['price', '"1.234,50"', 'such as "1234.50"'],
    ['ratio', '"1234.5"', 'must be a number, not a string'],
    ['count', '9007199254740993', 'more digits than JSON keeps'],
    ['ratio', '1e-400', 'more digits than JSON keeps'],
    ['extra', '[1e999]', 'exactly'],
    ['text', '"a\\u0000"', 'NUL'],
    ['text', '"\\ud83d"', 'half of a surrogate pair'],
  ])('with the %s %s', async (name, text, cause) => {
    const { status, body } = await post(note(`"${name}": ${text}`));

    expect([status, body.errors[0].detail]).toEqual([422, expect.stringContaining(cause)]);
  });

  test.each(['{"password": hunter2}', '{"password": "hunter2",:}', '["hunter2" "x"]'])(
    'and none of its text: %s',
    async (body) => {
      const { status, text } = await post(body);

      expect(status).toBe(400);
      expect(text).not.toContain('unter');
    },
  );
});

describe("an action's body", () => {
  test('holds plain numbers', async () => {
    const { body } = await client.post('/notes/1/echo', '[0.10000000000000001, 1e2]');

    expect(body.meta.body).toEqual([0.1, 100]);
  });

  test.each(['9007199254740993', '1e999'])('cannot hold %s, which would change', async (number) => {
    const { status, body } = await client.post('/notes/1/echo', `{"amount": ${number}}`);

    expect([status, body.errors[0].detail]).toEqual([
      400,
      expect.stringContaining('number at line 1, column 12'),
    ]);
  });
});
