import { randomUUID } from 'node:crypto';

import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';

import { User } from './user';

/** A name and a password go in, and a token comes out. No table holds it. */
@Resource('sessions')
export class Session {
  @IdAttribute({ type: 'uuid' }) id: string = randomUUID();

  @Attribute({ type: 'string', required: true, writeOnly: true }) name?: string;

  @Attribute({ type: 'string', required: true, writeOnly: true }) password?: string;

  @Attribute({ type: 'string', readOnly: true }) token!: string;

  @ToOne(() => User, { readOnly: true }) user!: User;
}
