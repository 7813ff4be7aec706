import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';
import {
  BeforeInsert,
  BeforeUpdate,
  Column,
  CreateDateColumn,
  Entity,
  OneToMany,
  PrimaryGeneratedColumn,
} from 'typeorm';

import { Computer } from './computer';

@Resource('people')
@Entity('people')
export class Person {
  @IdAttribute()
  @PrimaryGeneratedColumn()
  id!: number;

  @Attribute()
  @Column({ length: 100 })
  name!: string;

  @Attribute()
  @Column({ unique: true })
  email!: string;

  @Attribute()
  @CreateDateColumn()
  createdAt!: Date;

  /** It has no `@Attribute()`, so the API knows nothing of it. */
  @Column({ default: '' })
  internalNotes!: string;

  @ToMany()
  @OneToMany(() => Computer, (computer) => computer.owner)
  computers!: Computer[];

  @BeforeInsert()
  @BeforeUpdate()
  normalizeEmail(): void {
    this.email = this.email.toLowerCase();
  }
}
