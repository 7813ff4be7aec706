import { gzipSync } from 'node:zlib';

import { faultsOf } from '../support/serve';
import { serveOffice } from '../writes/support/office';
import { codesOf, resource } from '../writes/support/requests';

const NAME = 'Zoë 😀';
const TEXT = JSON.stringify({ data: resource('people', { name: NAME }) });
const MARKED = `\ufeff${TEXT}`;
const LATIN = Buffer.from(TEXT.replace(' 😀', ''), 'latin1');

const charset = (name) => ({ 'content-type': `application/json; charset=${name}` });

describe('the body of a request', () => {
  let api;

  beforeEach(async () => {
    api = await serveOffice();
  });

  const post = (body, headers) => api.client.post('/people', body, headers);

  it.each(
    [
      ['UTF-8', Buffer.from(TEXT)],
      ['UTF-8 with a byte-order mark', Buffer.from(MARKED)],
      ['UTF-16LE with a byte-order mark', Buffer.from(MARKED, 'utf16le')],
      ['UTF-16BE with a byte-order mark', Buffer.from(MARKED, 'utf16le').swap16()],
      ['UTF-16 whose mark outranks its label', Buffer.from(MARKED, 'utf16le'), charset('utf-8')],
      ['UTF-16BE with a label', Buffer.from(TEXT, 'utf16le').swap16(), charset('UTF-16BE')],
      [
        'ASCII with a legacy label',
        TEXT.replace(NAME, 'Zo\\u00eb \\ud83d\\ude00'),
        charset('latin1'),
      ],
    ].map(([name, body, headers = {}]) => [name, body, headers]),
  )('is read from %s', async (_, body, headers) => {
    expect((await post(body, headers)).body.data.attributes.name).toBe(NAME);
  });

  it.each([
    [/not valid UTF-8/, LATIN],
    [/not valid UTF-16LE/, Buffer.from(MARKED, 'utf16le').subarray(0, -1)],
    [/UTF-16 with no byte-order mark/, Buffer.from(TEXT, 'utf16le')],
    [/UTF-32/, Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0])],
  ])('is refused with the cause %s', async (cause, body) => {
    const response = await post(body);

    expect(codesOf(response)).toEqual([400, 'invalid-encoding']);
    expect(response.body.errors[0].detail).toMatch(cause);
    expect(await api.exists('people', 1)).toBe(false);
  });

  it('is refused in another charset, or compressed', async () => {
    expect(faultsOf(await post(LATIN, charset('latin1')))).toEqual([415, 'Content-Type']);
    expect(faultsOf(await post(gzipSync(TEXT), { 'content-encoding': 'gzip' }))).toEqual([
      415,
      'Content-Encoding',
    ]);
  });

  it.each([undefined, ' ', '{"data":', `${TEXT}x`, 'null', '[]'])('is 400 as %j', async (body) => {
    expect((await post(body)).status).toBe(400);
  });
});
