import type { Router } from '@resourcery/router';

/** Music that is out of copyright: composer, work, genre, and each part with its seconds. */
const WORKS: [string, string, string, Record<string, number>][] = [
  [
    'Antonio Vivaldi',
    'The Four Seasons',
    'Baroque',
    { Spring: 610, Summer: 630, Autumn: 660, Winter: 520 },
  ],
  [
    'Erik Satie',
    'Gymnopédies',
    'Piano',
    { 'Lent et douloureux': 200, 'Lent et triste': 170, 'Lent et grave': 160 },
  ],
  ['Erik Satie', 'Trois Gnossiennes', 'Piano', { Lent: 230, 'Avec étonnement': 130 }],
  [
    'Scott Joplin',
    'Piano Rags',
    'Ragtime',
    { 'Maple Leaf Rag': 190, 'The Entertainer': 240, Solace: 380 },
  ],
];

const PRICE = '0.99';

/** Linkage to a resource that an earlier operation adds. */
function to(type: string, lid: string): { data: { type: string; lid: string } } {
  return { data: { type, lid } };
}

function named(type: string, names: string[]): object[] {
  return [...new Set(names)].map((name) => ({ type, lid: name, attributes: { name } }));
}

function music(): object[] {
  const albums = WORKS.flatMap(([composer, title, genre, parts]) => [
    {
      type: 'albums',
      lid: title,
      attributes: { title },
      relationships: { artist: to('artists', composer) },
    },

    ...Object.entries(parts).map(([name, seconds]) => ({
      type: 'tracks',
      lid: name,
      attributes: { name, composer, milliseconds: seconds * 1000, unitPrice: PRICE },
      relationships: {
        album: to('albums', title),
        genre: to('genres', genre),
        mediaType: to('media-types', 'FLAC'),
      },
    })),
  ]);

  const quiet = ['Winter', 'Lent et triste', 'Solace'].map((name) => to('tracks', name).data);

  return [
    ...named(
      'artists',
      WORKS.map(([composer]) => composer),
    ),
    ...named(
      'genres',
      WORKS.map(([, , genre]) => genre),
    ),
    ...named('media-types', ['FLAC']),
    ...albums,
    {
      type: 'playlists',
      attributes: { name: 'Quiet evening' },
      relationships: { tracks: { data: quiet } },
    },
  ];
}

function sales(): object[] {
  const sample = (type: string, lastName: string, relationships: object): object => ({
    type,
    lid: lastName,
    attributes: { firstName: 'Sample', lastName, email: `${lastName.toLowerCase()}@example.com` },
    relationships,
  });

  return [
    sample('employees', 'Manager', {}),
    sample('employees', 'Agent', { manager: to('employees', 'Manager') }),
    sample('customers', 'Customer', { supportRep: to('employees', 'Agent') }),
    {
      type: 'invoices',
      lid: 'first',
      attributes: { invoiceDate: '2025-03-01T09:30:00Z', total: PRICE },
      relationships: { customer: to('customers', 'Customer') },
    },
    {
      type: 'invoice-lines',
      attributes: { unitPrice: PRICE, quantity: 1 },
      relationships: { invoice: to('invoices', 'first'), track: to('tracks', 'Solace') },
    },
  ];
}

/** Fills a store that has no music yet with a small catalogue, in one atomic request. */
export async function seedIfEmpty(router: Router): Promise<void> {
  const formats = await router.fetch(new Request('http://localhost/media-types'));
  const { data } = (await formats.json()) as { data: unknown[] };

  if (data.length > 0) return;

  const operations = [...music(), ...sales()].map((resource) => ({ op: 'add', data: resource }));

  const response = await router.fetch(
    new Request('http://localhost/operations', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ 'atomic:operations': operations }),
    }),
  );

  if (!response.ok) throw new Error(`The catalogue was refused: ${await response.text()}`);
}
