import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** 32 MiB of memory, three times over. */
const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 };
const KEY_BYTES = 32;

function deriveKey(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accented letter.
    scrypt(password.normalize(), salt, KEY_BYTES, COST, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

/** Gives `scrypt:<salt>:<key>`, with a new salt each time. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  const key = await deriveKey(password, salt);

  return `scrypt:${salt}:${key.toString('hex')}`;
}

/** Whether a hash was made from this password. */
export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const [, salt = '', key = ''] = hash.split(':');
  const expected = Buffer.from(key, 'hex');

  return (
    expected.length === KEY_BYTES && timingSafeEqual(await deriveKey(password, salt), expected)
  );
}
