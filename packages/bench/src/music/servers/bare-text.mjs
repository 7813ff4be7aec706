// The bare server's documents. With this many links, templates beat objects and JSON.stringify.

const quote = JSON.stringify;

const links = (self, name) =>
  `"${name}":{"links":{"self":"${self}/relationships/${name}","related":"${self}/${name}"}`;

const toMany = (self, name) => `${links(self, name)}}`;

const toOne = (self, name, type, id) =>
  `${links(self, name)},"data":${id === null ? 'null' : `{"type":"${type}","id":"${id}"}`}}`;

export function trackText([id, name, composer, milliseconds, bytes, price, album, genre, media]) {
  const self = `/tracks/${id}`;

  return (
    `{"type":"tracks","id":"${id}","attributes":{"name":${quote(name)},` +
    `"composer":${quote(composer)},"milliseconds":${milliseconds},"bytes":${bytes},` +
    `"unitPrice":"${price}"},"relationships":{${toOne(self, 'album', 'albums', album)},` +
    `${toOne(self, 'genre', 'genres', genre)},${toOne(self, 'mediaType', 'media-types', media)},` +
    `${toMany(self, 'playlists')}},"links":{"self":"${self}"}}`
  );
}

export function albumText(id, title, artist) {
  const self = `/albums/${id}`;

  return (
    `{"type":"albums","id":"${id}","attributes":{"title":${quote(title)}},` +
    `"relationships":{${toOne(self, 'artist', 'artists', artist)},${toMany(self, 'tracks')}},` +
    `"links":{"self":"${self}"}}`
  );
}

export function artistText(id, name) {
  const self = `/artists/${id}`;

  return (
    `{"type":"artists","id":"${id}","attributes":{"name":${quote(name)}},` +
    `"relationships":{${toMany(self, 'albums')}},"links":{"self":"${self}"}}`
  );
}

/** The `links` and `meta` of a page of tracks. */
export function pagingText(number, size, count) {
  const last = Math.max(1, Math.ceil(count / size));

  const link = (page) =>
    page < 1 || page > last
      ? 'null'
      : `"/tracks?include=album.artist&page%5Bnumber%5D=${page}&page%5Bsize%5D=${size}"`;

  return (
    `"links":{"self":${link(number)},"first":${link(1)},"prev":${link(number - 1)},` +
    `"next":${link(number + 1)},"last":${link(last)}},` +
    `"meta":{"count":${count},"totalPages":${last}}`
  );
}
