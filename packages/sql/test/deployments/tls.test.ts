import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { sqlStore } from '@resourcery/sql';
import { sql } from 'kysely';

import { describeDatabase } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { startOwnMariadb } from '../support/own-mariadb';
import { ZOO } from '../support/zoo';

const operators = {
  encrypted: () =>
    sql`exists (select 1 from information_schema.session_status where variable_name = 'SSL_CIPHER' and variable_value <> '')`,
};

async function isEncrypted(url: string) {
  const zoo = await open(sqlStore({ url, operators, createTables: true }), ZOO);

  await zoo.insert('keepers');

  return (await zoo.ids('keepers', { id: { encrypted: 1 } })).length > 0;
}

const REQUIRING = [
  'sslmode=require',
  'ssl-mode=REQUIRED',
  'sslMode=REQUIRED',
  'ssl_mode=required',
  'tls=skip-verify',
  'useSSL=true',
  'useSSL=false&requireSSL=true',
  'sslaccept=accept_invalid_certs',
  'ssl={"rejectUnauthorized":false}',
];

const VERIFYING = [
  'sslmode=verify-full',
  'sslmode=verify-ca',
  'ssl-mode=VERIFY_IDENTITY',
  'ssl=true',
  'tls=true',
  'sslaccept=strict',
];

describeDatabase('mariadb', 'a server with TLS', () => {
  let folder: string;
  let url: string;
  let ca: string;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'resourcery-tls-'));
    ca = join(folder, 'cert.pem');

    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';

    execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
    url = await startOwnMariadb([`--ssl-cert=${ca}`, `--ssl-key=${join(folder, 'key.pem')}`]);
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([...REQUIRING, 'sslmode=prefer'])('is reached over TLS with %s', async (query) => {
    expect(await isEncrypted(`${url}?${query}`)).toBe(true);
  });

  test.each(['', 'sslmode=disable', 'ssl=false'])(
    'is reached without it with "%s"',
    async (query) => {
      expect(await isEncrypted(`${url}?${query}`)).toBe(false);
    },
  );

  test.each(VERIFYING)('needs a trusted certificate with %s', async (query) => {
    await expect(isEncrypted(`${url}?${query}`)).rejects.toThrow(/self.signed certificate/);
    expect(await isEncrypted(`${url}?${query}&ssl-ca=${ca}`)).toBe(true);
  });

  test('needs a certificate for its own name with verify-full', async () => {
    const named = `${url.replace('127.0.0.1', 'localhost')}?sslrootcert=${ca}`;

    await expect(isEncrypted(`${named}&sslmode=verify-full`)).rejects.toThrow(/does not match/);
    expect(await isEncrypted(`${named}&sslmode=verify-ca`)).toBe(true);
  });
});

describeDatabase('mariadb', 'a server without TLS', (database) => {
  test.each([...REQUIRING, ...VERIFYING])('is refused with %s', async (query) => {
    await expect(isEncrypted(`${await database.createUrl()}?${query}`)).rejects.toThrow(
      /does not support secure/,
    );
  });

  test('is accepted with ssl-mode=PREFERRED', async () => {
    expect(await isEncrypted(`${await database.createUrl()}?ssl-mode=PREFERRED`)).toBe(false);
  });

  test.each(['sslmode=verify-ful', 'tls=custom', 'encrypt=true'])(
    'is refused with %s',
    async (query) => {
      await expect(isEncrypted(`${await database.createUrl()}?${query}`)).rejects.toThrow(
        `"${query.split('=')[0]}" is not understood`,
      );
    },
  );
});

describeDatabase('postgres', 'a server without TLS', (database) => {
  const openWith = async (query: string) =>
    open(sqlStore({ url: `${await database.createUrl()}&${query}`, createTables: true }), ZOO);

  test.each([
    'ssl-mode=REQUIRED',
    'sslMode=require',
    'ssl=require',
    'tls=true',
    'sslaccept=strict',
  ])('is refused with %s, which pg does not read', (query) =>
    expect(openWith(query)).rejects.toThrow('sslmode=verify-full'),
  );

  test('is refused with sslmode=verify-full', () =>
    expect(openWith('sslmode=verify-full')).rejects.toThrow('does not support SSL'));

  test.each(['sslmode=disable', 'ssl=0', 'useSSL=false'])('is accepted with %s', async (query) => {
    expect(await (await openWith(query)).ids('keepers')).toEqual([]);
  });
});
