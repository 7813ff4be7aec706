import { Attribute, IdAttribute, Resource } from '@resourcery/core';

import { assertSame } from '../api';
import type { Feature } from '../feature';

@Resource('logins')
class Login {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'integer', readOnly: true }) renames = 0;

  storedName = '';
  digest = '';

  @Attribute({ type: 'string', backing: 'storedName' }) get name(): string {
    return this.storedName;
  }

  set name(name: string) {
    this.storedName = name.toLowerCase();
    this.renames++;
  }

  @Attribute({ type: 'string', writeOnly: true, backing: 'digest' }) get password(): string {
    return this.digest;
  }

  set password(password: string) {
    this.digest = `hash(${password})`;
  }

  @Attribute({ type: 'string' }) get proof(): string {
    return this.digest;
  }
}

export const ACCESSORS: Feature = {
  name: 'accessors',
  classes: [Login],

  async seed(api) {
    await api.create('logins', { attributes: { name: 'ANN', password: 'one' } });
  },

  cases: {
    async 'what a setter did is stored, and loading does not run it again'(api) {
      await api.update('logins', '1', { attributes: { name: 'BOB' } });

      const { name, renames } = (await api.read('/logins/1')).attributes ?? {};

      assertSame({ name, renames }, { name: 'bob', renames: 2 }, 'GET /logins/1');

      await api.expectIds({ '/logins?filter[name]=bob&filter[renames]=2': [1] });
    },

    async 'a password is hashed once'(api) {
      await api.update('logins', '1', { attributes: { name: 'bob' } });
      assertSame((await api.read('/logins/1')).attributes?.proof, 'hash(one)', 'The first hash');

      await api.update('logins', '1', { attributes: { password: 'two' } });
      assertSame((await api.read('/logins/1')).attributes?.proof, 'hash(two)', 'The second hash');
    },
  },
};
