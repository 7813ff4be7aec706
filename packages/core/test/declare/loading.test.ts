// Every store loads through these functions, so they are tested here once, with no store.

import { Attribute, IdAttribute, Restore, Schema } from '@resourcery/core';
import { markUnloaded, restoreInstance } from '@resourcery/core/internal';

import { blog, Post } from '../support/blog';

class Login {
  #hash = '';

  @IdAttribute() id!: number;
  @Attribute() since!: Date;
  @Attribute() get password(): string {
    return this.#hash;
  }
  set password(password: string) {
    this.#hash = `hash(${password})`;
  }

  withHash(hash: string) {
    this.#hash = hash;

    return this;
  }
}

const stored = { since: '2024-04-08T08:00:05.000Z', password: 'hash(a)' };
const loaded = { id: 1, since: new Date(stored.since), password: 'hash(a)' };

test('a setter that would change a loaded value stops the load, with the fix', () => {
  expect(() => restoreInstance(new Schema(Login), '1', stored)).toThrow(
    /^Login\.password has a setter that changes a loaded value.*backing.*@Restore/,
  );
});

test('backing takes the stored value past the setter', () => {
  class Backed {
    hash = '';

    @IdAttribute() id!: number;
    @Attribute() since!: Date;
    @Attribute({ backing: 'hash' }) get password(): string {
      return this.hash;
    }
    set password(password: string) {
      this.hash = `hash(${password})`;
    }
  }

  expect(restoreInstance(new Schema(Backed), '1', stored)).toMatchObject(loaded);
});

test("@Restore gets the id and the model's values", () => {
  class Restored extends Login {
    @Restore() static restore({ password, ...others }: typeof loaded) {
      return Object.assign(new Restored().withHash(password), others);
    }
  }

  expect(restoreInstance(new Schema(Restored), '1', stored)).toMatchObject(loaded);
});

test('a relationship that is not loaded never passes for empty', () => {
  const { relationships, serializer } = new Schema(Post);
  const { post } = blog();

  for (const relationship of relationships) markUnloaded(relationship, post);

  expect(() => post.comments).toThrow(
    "Post.comments was read but is not loaded. Add needs: ['comments']",
  );
  expect(serializer.resource(post)).not.toHaveProperty('relationships');

  post.comments = [];
  expect(serializer.resource(post).relationships).toEqual({ comments: { data: [] } });
});
