import { Attribute, IdAttribute, Registry, Resource, ToMany } from '@resourcery/core';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { ArrayMaxSize, MinLength, validate, ValidateIf } from 'class-validator';

import { constraintsOf } from '../../src/deserialize/constraints';
import { convertMember, inputKeys } from '../../src/values/class-members';

// Core relies on these facts about two libraries, which their documentation does not promise.

describe('class-transformer', () => {
  class Address {
    @Expose({ name: 'zip' }) @Transform(({ value }) => `#${value}`) postcode;
    @Type(() => Date) since;
    @Exclude() secret;
    street;
  }

  it('keeps each decorator in a table, by class and then by member', () => {
    const { defaultMetadataStorage: storage } = jest.requireActual('class-transformer/cjs/storage');
    const membersIn = (table) => [...storage[table].get(Address).keys()];

    expect(Object.keys(storage).sort()).toEqual([
      '_ancestorsMap',
      '_excludeMetadatas',
      '_exposeMetadatas',
      '_transformMetadatas',
      '_typeMetadatas',
    ]);
    expect(membersIn('_excludeMetadatas')).toEqual(['secret']);
    expect(membersIn('_exposeMetadatas')).toEqual(['postcode']);
    expect(membersIn('_transformMetadatas')).toEqual(['postcode']);
    expect(membersIn('_typeMetadatas')).toContain('since');
  });

  it('reads source and target in the order that pairs a key with its property', () => {
    expect(Object.fromEntries(inputKeys(new Address(), ['street', 'secret']))).toEqual({
      street: 'street',
      postcode: 'zip',
    });
  });

  it('skips a member for which the target has a method, so one can be converted alone', () => {
    expect(convertMember(new Address(), 'street', 'High Street', {})).toBe('High Street');
    expect(convertMember(new Address(), 'zip', '123', {})).toBe('#123');
  });
});

test('class-validator reads at once, and differently for a constraint than for a condition', () => {
  @Resource('tags')
  class Tag {
    @IdAttribute({ type: 'integer' }) id;
  }

  @Resource('posts')
  class Post {
    @IdAttribute({ type: 'integer' }) id;
    @ToMany(() => Tag) @ArrayMaxSize(2) constrained = [];
    @ToMany(() => Tag) readByCondition = [];
    @ToMany(() => Tag) unread = [];

    @Attribute({ type: 'string' })
    @ValidateIf(({ readByCondition }) => readByCondition.length > 0)
    @MinLength(3)
    reason = '';
  }

  const schema = new Registry([Post, Tag], { classValidator: validate }).get(Post);
  const { relationships, needs } = constraintsOf(schema);

  expect(relationships.map(({ property }) => property)).toEqual(['constrained', 'readByCondition']);
  expect(needs).toEqual(['readByCondition']);
});
