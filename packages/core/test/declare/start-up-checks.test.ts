import {
  Attribute,
  Constructor,
  defineResource,
  IdAttribute,
  Registry,
  Resource,
  Schema,
  ToOne,
} from '@resourcery/core';

import { Website } from '../support/blog';
import { mistakes } from '../support/outcomes';

/** Two classes with whatever definitions a plain JavaScript user might write. */
function start(
  bookDefinition: (Shelf: object) => object,
  shelfDefinition: (Book: object) => object = () => ({}),
) {
  class Book {
    get summary() {
      return '';
    }
    add() {}
  }

  class Shelf {}

  defineResource(Book, { id: {}, ...bookDefinition(Shelf) });
  defineResource(Shelf, { id: {}, ...shelfDefinition(Book) });

  return mistakes(() => new Registry([Book, Shelf]));
}

describe('start-up names the class, the member and the fix', () => {
  test.each<[string, object, RegExp]>([
    ['no id', { id: undefined }, /^Book has no id\. Put @IdAttribute/],
    [
      'an unknown id type',
      { id: { type: 'float' } },
      /^Book\.id has an unknown id type\. Use one of/,
    ],
    [
      'a generator of another type',
      { id: { type: 'integer', generate: 'uuid' } },
      /^Book\.id cannot be generated.*'increment'/,
    ],
    [
      'an illegal type name',
      { type: 'my/books' },
      /^Book has the illegal type name "my\/books"\. Give @Resource/,
    ],
    [
      'a duplicate type name',
      { type: 'Shelf' },
      /^Book and Shelf have the duplicate type "Shelf"\. Give one another/,
    ],
    [
      'a duplicate name',
      { attributes: { a: { name: 'b' } }, toOne: { b: {} } },
      /^Book\.a and Book\.b have the duplicate name "b"\. Rename/,
    ],
    [
      'a member marked twice',
      { attributes: { a: {} }, toOne: { a: {} } },
      /^Book\.a: .* declared twice\. Keep only one/,
    ],
    [
      'an illegal name',
      { attributes: { _a: {} } },
      /^Book\._a has the illegal name "_a"\. Set the name option/,
    ],
    [
      'a field named type',
      { attributes: { type: {} } },
      /^Book\.type cannot be a field named "type".*name option/,
    ],
    [
      'a field named id',
      { toOne: { key: { name: 'id' } } },
      /^Book\.key cannot be a field named "id".*name option/,
    ],
    [
      'an unknown type',
      { attributes: { a: { type: 'text' } } },
      /^Book\.a has an unknown type "text"\. Use one of string,/,
    ],
    [
      'a class for a type',
      { attributes: { a: { type: Date } } },
      /^Book\.a has an unknown type\..*\(\) => Class/,
    ],
    [
      'a mixed list for a type',
      { attributes: { a: { type: ['x', 1] } } },
      /^Book\.a has an unknown type\./,
    ],
    [
      'an adder for no member',
      { adders: { pages: 'add' } },
      /^Book\.add is the adder of "pages", which is not a to-many\. Name/,
    ],
    [
      'an extender for a to-one',
      { toOne: { a: {} }, extenders: { a: 'add' } },
      /^Book\.add is the extender of "a", which is not a to-many/,
    ],
    [
      'a remover for an attribute',
      { attributes: { a: {} }, removers: { a: 'add' } },
      /^Book\.add is the remover of "a", which is not a to-many/,
    ],
    [
      'a setter for no member',
      { setters: { a: 'add' } },
      /^Book\.add is the setter of "a", which is not a declared member\. Name/,
    ],
    [
      'an adder that is no method',
      { toMany: { a: {} }, adders: { a: 'summary' } },
      /^Book\.summary is the adder of "a" but is not a method/,
    ],
    [
      'a validator that is no method',
      { validate: { summary: {} } },
      /^Book\.summary has @Validate but is not a method/,
    ],
    [
      'a write-only getter',
      { attributes: { summary: { writeOnly: true } } },
      /^Book\.summary can be neither read nor written\. Give it a setter/,
    ],
    [
      'an immutable getter',
      { attributes: { summary: { immutable: true } } },
      /^Book\.summary is immutable, but nothing can set it.*@Restore/,
    ],
    [
      'match on a number',
      { attributes: { a: { type: 'number', filterable: { match: true } } } },
      /^Book\.a allows match but is not a string/,
    ],
    [
      'a misspelled option',
      { attributes: { a: { writeonly: true } } },
      /^Book\.a has the unknown option "writeonly"\. Use one of:.*writeOnly/,
    ],
    [
      'a misspelled value',
      { toOne: { a: { onDelete: 'CASCADE' } } },
      /^Book\.a has an unknown value for onDelete\. Use one of:.*cascade/,
    ],
    [
      'a pattern for a validator',
      { attributes: { a: { validate: /x/ } } },
      /^Book\.a has a validate option that cannot be run\. Give it a function/,
    ],
    [
      'a need that is no relationship',
      { attributes: { summary: { needs: ['pages'] } } },
      /^Book\.summary needs "pages", which is not a path/,
    ],
    [
      'a target that is not listed',
      { toOne: { a: { target: () => Website } } },
      /^Book\.a points at Website, which is not among the resources\. List it/,
    ],
    [
      'a target that is undefined',
      { toOne: { a: { target: () => undefined } } },
      /^Book\.a has a target that gives no class.*check the import/,
    ],
    [
      'a target without an arrow',
      { toOne: { a: { target: Website } } },
      /^Book\.a has a target that gives no class\. Write it as \(\) => Class/,
    ],
  ])('for %s', (_, definition, message) => {
    expect(start(() => definition)).toEqual([expect.stringMatching(message)]);
  });

  const onShelf = (Shelf: object) => ({
    toOne: { shelf: { target: () => Shelf, inverse: 'books', onDelete: 'cascade' } },
  });

  test.each<[string, (Book: object) => object, RegExp]>([
    [
      'is missing',
      () => ({}),
      /^Book\.shelf names the inverse Shelf\.books, which is not a relationship\. Name/,
    ],
    [
      'points elsewhere',
      () => ({ toMany: { books: { target: () => Website } } }),
      /^Book\.shelf names the inverse Shelf\.books, which does not point back at Book\. Correct/,
    ],
    [
      'is paired with another',
      (Book) => ({ toMany: { books: { target: () => Book, inverse: 'other' } } }),
      /^Book\.shelf names the inverse Shelf\.books, which does not point back/,
    ],
    [
      'disagrees on onDelete',
      (Book) => ({ toMany: { books: { target: () => Book, onDelete: 'restrict' } } }),
      /^Book\.shelf and Shelf\.books disagree on onDelete\. Set it on one side/,
    ],
  ])('for an inverse that %s', (_, shelf, message) => {
    expect(start(onShelf, shelf)).toContainEqual(expect.stringMatching(message));
  });

  test('for two ids', () => {
    class Pair {
      @IdAttribute() left!: number;
      @IdAttribute() right!: number;
    }

    expect(() => new Schema(Pair)).toThrow(/^Pair\.left and Pair\.right are each marked as the id/);
  });

  test('for names that collide only under a convention', () => {
    class Person {
      @IdAttribute() id!: number;
      @Attribute() firstName!: string;
      @Attribute() first_name!: string;
    }

    expect(mistakes(() => new Schema(Person))).toEqual([]);
    expect(() => new Schema(Person, { naming: 'kebab-case' })).toThrow(
      'duplicate name "first-name"',
    );
  });

  test('for a decorator on the wrong kind of member', () => {
    class Misplaced {}

    expect(() => Attribute()(Misplaced, 'count')).toThrow(/^Misplaced\.count .*static methods/);
    expect(() => Constructor()(Misplaced.prototype, 'make')).toThrow(
      /^Misplaced\.make .*Make it static/,
    );
    expect(() => ToOne()(Misplaced.prototype, Symbol('s'))).toThrow('Decorate a getter');
  });
});

test('a sound pair of classes starts', () => {
  const problems = start(
    (Shelf) => ({
      toOne: { shelf: { target: () => Shelf, inverse: 'books' } },
      attributes: { summary: { needs: ['shelf.books'] } },
    }),
    (Book) => ({ toMany: { books: { target: () => Book } } }),
  );

  expect(problems).toEqual([]);
});

test('every mistake of every class is reported at once', () => {
  @Resource('a!')
  class First {
    @Attribute() type!: string;
  }

  class Second {}

  expect(mistakes(() => new Registry([First, Second]))).toHaveLength(4);
});

test('a class that a circular import left undefined is named as such', () => {
  expect(() => new Registry([undefined as never])).toThrow('Check the import');
});
