import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import {
  IsDate,
  IsIn,
  IsInt,
  IsNotEmpty,
  MinLength,
  validate,
  ValidateNested,
} from 'class-validator';
import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn, VersionColumn } from 'typeorm';

import { faultsOf } from '../../../router/test/support/serve';
import { change, creation, describeEachDriver } from '../support/data-sources';

class Door {
  @Column('text') label;
  @Column('text', { select: false }) @MinLength(4) code;
}

@Resource('users')
@Entity()
class User {
  @IdAttribute() @PrimaryGeneratedColumn() @IsInt() id: number;
  @Attribute() @Column('text', { default: '' }) @IsNotEmpty() name;
  @Attribute() @Column('text', { default: 'member' }) @IsIn(['member', 'admin']) role;
  @Attribute() @Column('text', { select: false }) @MinLength(8) password;
  @Attribute() @Column('text', { select: false }) @MinLength(4) pin = '';
  @Attribute() @Column(() => Door) @ValidateNested() door;
  @Attribute() @CreateDateColumn() @IsDate() createdAt: Date;
  @VersionColumn() @IsInt() version: number;
}

const ada = {
  name: 'Ada',
  password: 'long enough',
  pin: '1234',
  door: { label: 'A', code: '0000' },
};

describeEachDriver("class-validator's constraints", ({ start }) => {
  it('pass over columns that are not selected or not yet generated', async () => {
    const { client } = await start([User], { classValidator: validate });

    expect(faultsOf(await client.post('/users', creation('users', ada)))).toEqual([201]);

    for (const attributes of [{ name: 'Eve' }, { door: { label: 'B' } }]) {
      expect(faultsOf(await client.patch('/users/1', change('users', 1, attributes)))).toEqual([
        200,
      ]);
    }
  });

  it('hold for those columns when they are written, or left out of a new resource', async () => {
    const { client } = await start([User], { classValidator: validate });
    const wrong = { password: 'short', role: 'king', door: { label: 'B', code: '1' } };

    await client.post('/users', creation('users', ada));

    expect(faultsOf(await client.patch('/users/1', change('users', 1, wrong)))).toEqual([
      422,
      '/data/attributes/role',
      '/data/attributes/password',
      '/data/attributes/door/code',
    ]);

    const lacking = creation('users', { ...ada, name: undefined, pin: undefined });

    expect(faultsOf(await client.post('/users', lacking))).toEqual([
      422,
      '/data/attributes/name',
      '/data/attributes/pin',
    ]);
  });
});
