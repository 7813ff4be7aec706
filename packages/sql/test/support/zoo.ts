import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

// Every attribute type, id type and kind of relationship. The stored samples depend on these.

export class Size {
  width = 0;
  height = 0;
}

@Resource('keepers')
export class Keeper {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id!: number;
  @Attribute({ type: 'string', filterable: { match: true } }) name?: string;
  @Attribute({ type: 'string', unique: true }) email?: string;
  @Attribute({ type: 'integer' }) age?: number;
  @Attribute({ type: 'number' }) rating?: number;
  @Attribute({ type: 'boolean' }) isActive?: boolean;
  @Attribute({ type: 'datetime' }) hiredAt?: Date;
  @Attribute({ type: 'date' }) bornOn?: string;
  @Attribute({ type: 'uuid' }) token?: string;
  @Attribute({ type: 'bigint' }) steps?: bigint;
  @Attribute({ type: 'decimal' }) wage?: string;
  @Attribute({ type: 'json' }) notes?: unknown;
  @Attribute({ type: ['day', 'night'] }) shift?: string;
  @Attribute({ type: [1, 2, 3] }) grade?: number;
  @Attribute({ type: ['string'] }) skills?: string[];
  @Attribute({ type: ['decimal'] }) tips?: string[];
  @Attribute({ type: ['number'] }) scores?: number[];
  @Attribute({ type: () => Size }) locker?: Size;

  @ToOne(() => Keeper, { inverse: 'reports' }) manager?: unknown;
  @ToMany(() => Keeper) reports?: Keeper[];
  @ToOne(() => Badge) badge?: unknown;
  @ToOne(() => Animal) favourite?: unknown;
  @ToMany(() => Animal) animals?: Animal[];
  @ToMany(() => Pen, { inverse: 'keepers' }) pens?: Pen[];
  @ToMany(() => [Animal, Pen]) watches?: object[];
}

@Resource('badges')
export class Badge {
  @IdAttribute({ type: 'uuid', client: 'allowed' }) id!: string;
  @Attribute({ type: 'decimal', unique: true }) serial?: string;
  @ToOne(() => Keeper, { inverse: 'badge', required: true }) holder?: Keeper;
}

@Resource('animals')
export class Animal {
  @IdAttribute({ type: 'bigint', client: 'allowed' }) id!: bigint;
  @Attribute({ type: 'string', required: true }) name!: string;
  @ToOne(() => Keeper, { inverse: 'animals' }) keeper?: Keeper;
}

@Resource('birds')
export class Bird extends Animal {
  @Attribute({ type: 'number', required: true }) wingspan!: number;
}

@Resource('pens')
export class Pen {
  @IdAttribute({ type: 'string', client: 'required' }) id!: string;
  @ToMany(() => Keeper) keepers?: Keeper[];
  @ToMany(() => Remark, { inverse: 'subject' }) remarks?: Remark[];
}

@Resource('remarks')
export class Remark {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToOne(() => [Pen, Animal]) subject?: object;
}

export const ZOO = [Keeper, Badge, Animal, Bird, Pen, Remark];
