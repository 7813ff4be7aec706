// TypeORM entities, with their decorators called as TypeScript would. Class names become types.

import 'reflect-metadata';

import {
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
} from 'typeorm';

class Artists {}
class Albums {}
class Genres {}
class MediaTypes {}
class Playlists {}
class Tracks {}

const text = (nullable) => [String, Column({ type: 'text', nullable })];
const integer = (nullable) => [Number, Column({ type: 'integer', nullable })];
const toMany = (target, inverse) => [Array, OneToMany(() => target, inverse)];

const toOne = (target, inverse, name) => [
  target,
  ManyToOne(() => target, inverse),
  JoinColumn({ name }),
];

function defineEntity(entity, table, members) {
  const id = [Number, PrimaryGeneratedColumn()];

  for (const [property, [type, ...decorators]] of Object.entries({ id, ...members })) {
    Reflect.defineMetadata('design:type', type, entity.prototype, property);
    for (const decorate of decorators) decorate(entity.prototype, property);
  }

  Entity(table)(entity);
}

defineEntity(Artists, 'artists', { name: text(true), albums: toMany(Albums, 'artist') });
defineEntity(Genres, 'genres', { name: text(true), tracks: toMany(Tracks, 'genre') });
defineEntity(MediaTypes, 'media_types', { name: text(true), tracks: toMany(Tracks, 'mediaType') });

defineEntity(Albums, 'albums', {
  title: text(false),
  artist: toOne(Artists, 'albums', 'artist_id'),
  tracks: toMany(Tracks, 'album'),
});

defineEntity(Playlists, 'playlists', {
  name: text(true),
  tracks: [
    Array,
    ManyToMany(() => Tracks, 'playlists'),
    JoinTable({
      name: 'playlist_tracks',
      joinColumn: { name: 'playlist_id' },
      inverseJoinColumn: { name: 'track_id' },
    }),
  ],
});

defineEntity(Tracks, 'tracks', {
  name: text(false),
  composer: text(true),
  milliseconds: integer(false),
  bytes: integer(true),
  unitPrice: [String, Column({ type: 'numeric', name: 'unit_price' })],
  album: toOne(Albums, 'tracks', 'album_id'),
  genre: toOne(Genres, 'tracks', 'genre_id'),
  mediaType: toOne(MediaTypes, 'tracks', 'media_type_id'),
  playlists: [Array, ManyToMany(() => Playlists, 'tracks')],
});

export const entities = [Artists, Albums, Genres, MediaTypes, Playlists, Tracks];
