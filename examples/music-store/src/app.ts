import { Controller, createRouter, type Router, type RouterOptions } from '@resourcery/router';
import { sqlStore } from '@resourcery/sql';

import { mappings } from './mappings';
import { Playlist } from './models/playlist';
import { resources } from './resources';

@Controller(Playlist, { upsert: true, bulkDelete: true })
class PlaylistController {}

/** The music store's API over the database at a URL. Tables that are missing are created. */
export function createMusicStore(
  url: string,
  options: Partial<RouterOptions> = {},
): Promise<Router> {
  return createRouter({
    resources,
    controllers: [PlaylistController],
    store: sqlStore({ url, mappings, createTables: true }),
    docs: { title: 'Music store', version: '1.0.0' },
    ...options,
  });
}
