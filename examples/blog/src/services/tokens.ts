import { createHmac, timingSafeEqual } from 'node:crypto';

import { Inject, Service, Token } from 'typedi';

import { Clock } from './clock';

/** The key that signs the tokens. */
export const SECRET = new Token<string>('secret');

const LIFETIME_MS = 60 * 60 * 1000;

/** Issues and checks bearer tokens of the form `<user id>.<expiry>.<signature>`. */
@Service()
export class Tokens {
  constructor(
    @Inject(SECRET) private readonly secret: string,
    private readonly clock: Clock,
  ) {}

  issue(userId: string): string {
    return this.signed(userId, this.clock.now().getTime() + LIFETIME_MS);
  }

  /** The user's id, if the token is genuine and has not expired. */
  verify(token: string): string | undefined {
    const [userId = '', expiry] = token.split('.');
    const given = Buffer.from(token);
    const expected = Buffer.from(this.signed(userId, Number(expiry)));
    const isGenuine = given.length === expected.length && timingSafeEqual(given, expected);

    return isGenuine && Number(expiry) > this.clock.now().getTime() ? userId : undefined;
  }

  private signed(userId: string, expiry: number): string {
    const claim = `${userId}.${expiry}`;

    return `${claim}.${createHmac('sha256', this.secret).update(claim).digest('base64url')}`;
  }
}
