import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import {
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';

export abstract class Numbered {
  @IdAttribute() @PrimaryGeneratedColumn() id!: number;
}

@Resource('teams')
@Entity()
export class Team extends Numbered {
  @Attribute() @Column({ length: 10, unique: true, comment: 'What it is called' }) name!: string;
  @ToMany() @OneToMany(() => Member, (member) => member.team) members!: Member[];
}

@Resource('members')
@Entity()
export class Member extends Numbered {
  @Attribute() @Column({ name: 'full name' }) name!: string;
  @Attribute() @Column('text', { nullable: true }) motto!: string | null;
  @Attribute() @Column({ default: 25 }) holidays!: number;
  @Attribute() @Column('boolean') active = true;
  @Attribute() @Column({ update: false, default: 'web' }) source!: string;
  @Attribute()
  @Column('simple-enum', { enum: ['junior', 'senior'], nullable: true })
  level!: string;
  @Attribute() @Column() teamId!: number;

  @ToOne() @ManyToOne(() => Team, { nullable: false }) team!: Team | null;
  @ToOne() @OneToOne(() => Desk, (desk) => desk.user) desk!: Desk | null;
  @ToMany() @ManyToMany(() => Skill, (skill) => skill.members) @JoinTable() skills!: Skill[];
  @ToMany() @OneToMany(() => Note, (note) => note.author) notes!: Note[];
}

@Resource('workplaces')
@Entity()
export class Desk {
  @IdAttribute() @PrimaryGeneratedColumn('uuid') id!: string;

  @ToOne()
  @OneToOne(() => Member, (member) => member.desk, { onDelete: 'SET NULL' })
  @JoinColumn()
  user!: Member | null;
}

@Resource('skills')
@Entity()
export class Skill {
  @IdAttribute() @PrimaryColumn() code!: string;
  @ToMany() @ManyToMany(() => Member, (member) => member.skills) members!: Member[];
}

@Resource('notes')
@Entity()
export class Note extends Numbered {
  @ToOne()
  @ManyToOne(() => Member, (member) => member.notes, { onDelete: 'CASCADE' })
  author!: Member | null;
}

export const OFFICE = [Team, Member, Desk, Skill, Note];
