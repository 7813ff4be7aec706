import { Schema, type Class } from '@resourcery/core';
import { mapping, type Mapping } from '@resourcery/sql';

import { Employee } from './models/employee';
import { Playlist } from './models/playlist';
import { resources } from './resources';

function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** Chinook's convention: the table `Album` has the columns `AlbumId`, `Title` and `ArtistId`. */
function columnsOf(model: Class): Record<string, string> {
  const columns: Record<string, string> = { id: `${model.name}Id` };

  for (const { kind, property } of new Schema(model).fields) {
    if (kind === 'attribute') columns[property] = capitalize(property);
    if (kind === 'to-one') columns[property] = `${capitalize(property)}Id`;
  }

  return columns;
}

/** Where Chinook departs from its convention. */
const exceptions = [
  mapping(Employee, { columns: { manager: 'ReportsTo' } }),
  mapping(Playlist, {
    joins: { tracks: { table: 'PlaylistTrack', column: 'PlaylistId', targetColumn: 'TrackId' } },
  }),
];

/** The names of the Chinook database, so that it can be served as it is. */
export const mappings = resources.map((model: Class): Mapping => {
  const exception = exceptions.find(({ resource }) => resource === model);

  return mapping(model, {
    table: model.name,
    columns: { ...columnsOf(model), ...exception?.columns },
    joins: exception?.joins,
  });
});
