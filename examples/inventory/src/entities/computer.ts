import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';
import {
  Column,
  DeleteDateColumn,
  Entity,
  ManyToOne,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
} from 'typeorm';

import { Person } from './person';

@Resource('computers')
@Entity('computers')
export class Computer {
  @IdAttribute()
  @PrimaryGeneratedColumn()
  id!: number;

  @Attribute()
  @Column({ unique: true, update: false })
  serial!: string;

  @Attribute()
  @Column('simple-enum', { enum: ['laptop', 'desktop', 'server'], default: 'laptop' })
  kind!: 'laptop' | 'desktop' | 'server';

  @Attribute()
  @Column('decimal', { precision: 8, scale: 2, nullable: true })
  price!: string | null;

  @Attribute()
  @UpdateDateColumn()
  updatedAt!: Date;

  /** A deleted computer disappears from the API, but its row is kept. */
  @DeleteDateColumn()
  retiredAt!: Date | null;

  @ToOne()
  @ManyToOne(() => Person, (person) => person.computers, { onDelete: 'SET NULL' })
  owner!: Person | null;
}
