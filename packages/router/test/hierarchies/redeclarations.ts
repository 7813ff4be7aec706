import { ForbiddenError } from '@resourcery/core';
import { Transform } from 'class-transformer';

import { many, one } from '../support/serve';
import { resource } from '../writes/support/requests';

// For each option, a way in which the dog redeclares it, and what requests then get. Each request is
// sent with `dogs` and with `animals` as its type, and both must give the result. Where the two
// differ, a check ends with the result at the base type, which must be no more.

const statusOf = async (response) => (await response).status;
const rex = (fields) => ({ data: resource('dogs', { id: 1, ...fields }) });
const dogsIn = ({ body }) => body.data.filter(({ type }) => type === 'dogs');

const get = (path) => (client, type) => statusOf(client.get(`/${type}${path}`));
const read = (path, pick) => async (client, type) =>
  pick((await client.get(`/${type}${path}`)).body);
const patch = (fields) => (client, type) => statusOf(client.patch(`/${type}/1`, rex(fields)));
const remove = (path) => (client, type) => statusOf(client.delete(`/${type}${path}`));
const post = (fields) => (client, type) =>
  statusOf(client.post(`/${type}`, { data: resource('dogs', fields) }));
const put = (id) => (client, type) => statusOf(client.put(`/${type}/${id}`, rex({ id })));
const relink = (method, name, linkage) => (client, type) =>
  statusOf(client[method](`/${type}/1/relationships/${name}`, linkage));
const batch = (op, data) => (client, type) =>
  statusOf(client.operations([{ op, href: op === 'add' ? `/${type}` : `/${type}/1`, data }]));

const shown = read('/1', ({ data }) => data.attributes);
const listed = async (client, type) =>
  dogsIn(await client.get(`/${type}`)).map(({ attributes }) => attributes.name);

const chip = (options) => () => ({ attributes: { chip: { type: 'string', ...options } } });
const doctor =
  (options) =>
  ({ Person }) => ({ toOne: { doctor: { target: () => Person, ...options } } });
const toys =
  (options, more) =>
  ({ Toy }) => ({ toMany: { toys: { target: () => Toy, ...options } }, ...more });

const refuse = () => {
  throw new ForbiddenError('Not for dogs.');
};

const FILTERS = [
  [get('?filter[chip]=rex-chip'), 400],
  [get('?filter[chip][startswith]=r'), 400],
  [get('?filter={"not":{"name":"chip","op":"eq","val":"rex-chip"}}'), 400],
];
const SORTS = [[get('?sort=chip&page[after]='), 400]];

const WRITES = (status) => [
  [patch({ chip: 'new' }), status],
  [batch('update', rex({ chip: 'new' }).data), status],
];
const CREATES = (status, fields = {}) => [
  [post(fields), status],
  [batch('add', resource('dogs', fields)), status],
];
const DELETES = (status) => [
  [remove('/1'), status],
  [batch('remove'), status],
];

const ownController = (options, methods, checks, animals = [{}]) => ({
  controllers: { animals, dogs: [options, methods] },
  checks,
});
const refusingHook = (hook, checks) => ownController({}, { [hook]: refuse }, checks);
const addToy = relink('post', 'toys', many('toys', 1));

/** An option that only chooses among results which a client can ask for at either URL. */
const aDefault = (options, query, pick, expected) =>
  ownController(options, {}, [[read(query, pick), expected]]);

export const MODEL_OPTIONS = {
  'IdOptions.type': { dog: () => ({ id: { type: 'uuid' } }), failsToStart: /keep its parent's id/ },
  'IdOptions.generate': {
    dog: () => {
      let last = 0;

      return { id: { type: 'integer', generate: () => (last++ === 0 ? 1 : 100 + last) } };
    },
    checks: [
      [
        async (client, type) =>
          (await client.post(`/${type}`, { data: { type: 'dogs' } })).body.data.id > 100,
        true,
      ],
    ],
  },
  'IdOptions.client': {
    dog: () => ({ id: { type: 'integer', client: 'forbidden' } }),
    checks: CREATES(403, { id: 9 }),
  },
  'IdOptions.backing': {
    needs: 'redeclared columns',
    dog: () => ({ id: { type: 'integer', backing: 'number' } }),
    prototype: {
      get id() {
        return this.number;
      },
    },
    checks: [[read('/1', ({ data }) => data.id), '1'], ...CREATES(403, { id: 9 })],
  },

  'FieldOptions.name': {
    dog: chip({ name: 'tag' }),
    controllers: { dogs: [{}, { fields: () => ({ except: ['tag'] }) }] },
    checks: [
      [shown, { name: 'Rex' }],
      [get('?filter[chip]=rex-chip'), 400, 403],
      [get('?sort=chip'), 400, 403],
    ],
  },
  'FieldOptions.description': {
    dog: chip({ description: 'Under the skin.' }),
    checks: [[shown, { name: 'Rex', chip: 'rex-chip' }]],
  },
  'FieldOptions.required': {
    dog: chip({ required: true }),
    checks: [...CREATES(422), [patch({ chip: null }), 422]],
  },
  'FieldOptions.readOnly': {
    dog: (classes) => ({ ...chip({ readOnly: true })(), ...doctor({ readOnly: true })(classes) }),
    checks: [
      ...WRITES(403),
      ...CREATES(403, { chip: 'new' }),
      [relink('patch', 'doctor', one('people', 1)), 403],
    ],
  },
  'FieldOptions.immutable': {
    dog: (classes) => ({ ...chip({ immutable: true })(), ...doctor({ immutable: true })(classes) }),
    checks: [...WRITES(403), [relink('patch', 'doctor', one('people', 1)), 403]],
  },
  'FieldOptions.backing': {
    needs: 'redeclared columns',
    dog: chip({ backing: 'code' }),
    prototype: {
      get chip() {
        return '***';
      },
    },
    checks: [[shown, { name: 'Rex', chip: '***' }], ...WRITES(403)],
  },
  // A getter takes the place of a stored attribute and of a stored relationship.
  'FieldOptions.needs': {
    needs: 'redeclared columns',
    dog: (classes) => ({
      ...chip({ needs: ['owner'] })(),
      ...doctor({ needs: ['owner'] })(classes),
    }),
    prototype: {
      get chip() {
        return this.owner.name;
      },
      get doctor() {
        return this.owner;
      },
    },
    checks: [
      [shown, { name: 'Rex', chip: 'Ann' }],
      [read('/1?include=doctor', ({ included }) => included.map(({ id }) => id)), ['1']],
      [read('/1/doctor', ({ data }) => data.id), '1'],
      ...FILTERS,
      ...SORTS,
      [get('?filter[doctor]=2'), 400],
      [get('?sort=doctor.name'), 400],
    ],
  },

  'AttributeOptions.type': { dog: chip({ type: 'integer' }), failsToStart: /differ in type/ },
  'AttributeOptions.nullable': {
    dog: chip({ nullable: false }),
    checks: [[patch({ chip: null }), 422]],
  },
  'AttributeOptions.unique': {
    needs: 'redeclared columns',
    dog: chip({ unique: true }),
    checks: CREATES(409, { chip: 'rex-chip' }),
  },
  'AttributeOptions.writeOnly': {
    dog: chip({ writeOnly: true }),
    checks: [[shown, { name: 'Rex' }], ...FILTERS, ...SORTS],
  },
  'AttributeOptions.hidden': {
    dog: chip({ hidden: true }),
    checks: [[shown, { name: 'Rex' }], ...FILTERS, ...SORTS, ...WRITES(422)],
  },
  'AttributeOptions.validate': {
    dog: chip({ validate: (value) => value !== 'new' }),
    checks: WRITES(422),
  },
  'AttributeOptions.transform': {
    dog: ({ Dog }) => {
      Transform(() => '***', { toPlainOnly: true })(Dog.prototype, 'chip');

      return chip({ transform: true })();
    },
    checks: [[shown, { name: 'Rex', chip: '***' }]],
  },
  'AttributeOptions.sortable': {
    dog: chip({ sortable: false }),
    checks: [...SORTS, [get('?filter[chip]=x'), 200]],
  },
  'AttributeOptions.filterable': [
    { dog: chip({ filterable: false }), checks: [...FILTERS, [get('?sort=chip'), 200]] },
    {
      dog: chip({ filterable: true }),
      checks: [
        [get('?filter[chip][match]=^r'), 400],
        [get('?filter[chip]=x'), 200],
      ],
    },
  ],

  'ToOneOptions.inverse': {
    dog: ({ Person }) => ({ toOne: { doctor: { target: () => Person, inverse: 'pets' } } }),
    failsToStart: /does not point back/,
  },
  'ToOneOptions.includable': {
    dog: doctor({ includable: false }),
    checks: [
      [get('?include=doctor'), 400],
      [get('/1?include=doctor'), 400],
      [get('/1/relationships/doctor?include=doctor'), 400],
    ],
  },
  'ToOneOptions.onDelete': { dog: toys({ onDelete: 'restrict' }), checks: DELETES(409) },
  'ToManyOptions.linkage': {
    dog: toys({ linkage: 'always' }),
    checks: [[read('/1', ({ data }) => data.relationships.toys.data.length), 2]],
  },
  'ToManyOptions.replace': {
    dog: toys({ replace: false }),
    checks: [
      [relink('patch', 'toys', many('toys')), 403],
      [patch({ toys: many('toys') }), 403],
    ],
  },
  'ValidateOptions.needs': {
    dog: () => ({ validate: { check: { needs: ['toys'] } } }),
    prototype: {
      check() {
        return this.chip !== 'new' || this.toys.length === 0;
      },
    },
    checks: WRITES(422),
  },

  'ResourceDefinition.type': { checks: [[read('/1', ({ data }) => data.type), 'dogs']] },
  'ResourceDefinition.id': 'IdOptions.client',
  'ResourceDefinition.attributes': 'AttributeOptions.hidden',
  'ResourceDefinition.toOne': {
    dog: ({ Vet }) => ({ toOne: { doctor: { target: () => Vet } } }),
    checks: [
      [patch({ doctor: one('people', 1) }), 409],
      [relink('patch', 'doctor', one('people', 1)), 409],
    ],
  },
  'ResourceDefinition.toMany': {
    dog: ({ Vet }) => ({ toMany: { carers: { target: () => Vet } } }),
    checks: [
      [relink('post', 'carers', many('people', 1)), 409],
      [read('/1/carers?filter[name]=Bea&sort=-name', ({ data }) => data.length), 1],
      [read('/1/carers?filter[name]=Ann', ({ data }) => data.length), 0],
      [read('/1?include=carers&includeFilter[carers][name]=Ann', ({ included }) => included), []],
    ],
  },
  'ResourceDefinition.setters': {
    dog: () => ({ setters: { chip: 'setChip' } }),
    prototype: { setChip: refuse },
    checks: WRITES(403),
  },
  ...Object.fromEntries(
    [
      ['adders', relink('post', 'carers', many('people', 1))],
      ['extenders', relink('post', 'carers', many('people', 1))],
      ['removers', relink('delete', 'carers', many('vets', 2))],
    ].map(([role, request]) => [
      `ResourceDefinition.${role}`,
      {
        dog: () => ({ [role]: { carers: 'change' } }),
        prototype: { change: refuse },
        checks: [[request, 403]],
      },
    ]),
  ),
  'ResourceDefinition.validate': 'ValidateOptions.needs',
  'ResourceDefinition.construct': { dog: () => ({ construct: refuse }), checks: CREATES(403) },
  'ResourceDefinition.restore': {
    dog: ({ Dog }) => ({ restore: (values) => Object.assign(new Dog(), values, { chip: '***' }) }),
    checks: [[shown, { name: 'Rex', chip: '***' }]],
  },
};

export const CONTROLLER_OPTIONS = {
  'ControllerOptions.path': ownController(
    { path: 'dogs' },
    {},
    [[read('/1', ({ data }) => data.links.self), '/dogs/1']],
    [{ path: 'animals' }],
  ),
  'ControllerOptions.operations': [
    ownController({ operations: ['list', 'read'] }, {}, [
      [post({}), 405, 403],
      [batch('add', resource('dogs')), 403],
      ...WRITES(403),
      [addToy, 403],
      [remove('/1'), 405, 403],
      [batch('remove'), 403],
    ]),
    ownController({ operations: ['list', 'update'] }, {}, [
      [get('/1'), 405, 403],
      [get('/1/toys'), 405, 403],
      [get('/1/relationships/owner'), 405, 403],
      [
        (client, type) => statusOf(client.post(`/${type}/1/toys`, { data: { type: 'toys' } })),
        405,
        403,
      ],
      [remove('/1/doctor'), 405, 403],
    ]),
    ownController({ operations: ['read'] }, {}, [
      [
        read('', ({ data, meta }) => data && [data.map(({ type }) => type), meta.count]),
        undefined,
        [['cats'], 1],
      ],
    ]),
  ],
  'ControllerOptions.upsert': ownController(
    {},
    {},
    [
      [put(1), 405, 403],
      [put(9), 405, 403],
      [listed, ['Rex']],
    ],
    [{ upsert: true }],
  ),
  'ControllerOptions.bulkDelete': ownController(
    {},
    {},
    [
      [remove('?filter[owner]=1'), 405, 403],
      [listed, ['Rex']],
    ],
    [{ bulkDelete: true }],
  ),
  'ControllerOptions.requireIfMatch': ownController(
    { requireIfMatch: true, upsert: true, bulkDelete: true },
    {},
    [...WRITES(428), ...DELETES(428), [put(1), 428], [addToy, 428], [remove('?filter[id]=1'), 428]],
    [{ upsert: true, bulkDelete: true }],
  ),
  'ControllerOptions.scopeAfterUpdate': ownController(
    { scopeAfterUpdate: 'sameChip' },
    { sameChip: () => ({ chip: 'rex-chip' }) },
    WRITES(403),
  ),
  'ControllerOptions.pagination': aDefault(
    { pagination: 'cursor' },
    '?page[number]=1',
    ({ data }) => data[0].meta,
    undefined,
  ),
  'ControllerOptions.pageSize': aDefault(
    { pageSize: 1 },
    '?page[size]=1',
    ({ data }) => data.length,
    1,
  ),
  'ControllerOptions.count': ownController({ count: false }, {}, [
    [read('?filter[name]=Rex', ({ meta }) => meta?.count), undefined],
  ]),
  'ControllerOptions.defaultSort': aDefault(
    { defaultSort: '-name' },
    '?sort=name',
    ({ data }) => data[0].id,
    '1',
  ),
  'ControllerOptions.defaultInclude': aDefault(
    { defaultInclude: ['owner'] },
    '/1?include=toys',
    ({ included }) => included.map(({ type }) => type),
    ['toys', 'toys'],
  ),
  'ControllerOptions.actions': [
    ownController(
      {},
      {},
      [[(client, type) => statusOf(client.post(`/${type}/1/feed`)), 404]],
      [{ actions: ['feed'] }, { feed() {} }],
    ),
    ownController(
      { actions: ['feed'] },
      { feed: refuse },
      [[(client, type) => statusOf(client.post(`/${type}/1/feed`)), 403]],
      [{ actions: ['feed'] }, { feed() {} }],
    ),
  ],
  'ControllerOptions.parameters': ownController({ parameters: ['withStrays'] }, {}, [
    [get('?withStrays=1'), 200, 400],
  ]),
  'ControllerOptions.stored': {
    controllers: { dogs: [{ stored: false }] },
    failsToStart: /must agree on stored/,
  },

  'Hooks.scope': ownController({}, { scope: () => ({ name: 'Fido' }) }, [
    [listed, []],
    [get('/1'), 404],
    [get('/1/toys'), 404],
    ...WRITES(404),
    ...DELETES(404),
  ]),
  'Hooks.fields': ownController({}, { fields: () => ({ except: ['chip', 'doctor'] }) }, [
    [shown, { name: 'Rex' }],
    ...['?filter[chip]=x', '?sort=chip', '?include=doctor', '/1/doctor'].map((path) => [
      get(path),
      403,
    ]),
    ...WRITES(403),
  ]),
  'Hooks.beforeList': [
    ownController({}, { beforeList: ({ query }) => query.where({ name: 'Fido' }) }, [
      [listed, []],
      [read('?filter[name]=Rex', ({ meta }) => meta.count), 0],
      [read('?page[after]=', ({ data }) => data.map(({ type }) => type)), [], ['cats']],
    ]),
    refusingHook('beforeList', [
      [read('', ({ data }) => data?.map(({ type }) => type)), undefined, ['cats']],
    ]),
  ],
  'Hooks.afterList': ownController(
    {},
    { afterList: ({ resources }) => resources.forEach((dog) => (dog.name += '!')) },
    [[listed, ['Rex!']]],
  ),
  'Hooks.beforeRead': [
    ownController({}, { beforeRead: ({ query }) => query.where({ name: 'Fido' }) }, [
      [get('/1'), 404],
    ]),
    refusingHook('beforeRead', [[get('/1'), 403]]),
  ],
  'Hooks.afterRead': ownController({}, { afterRead: ({ resource: dog }) => (dog.chip = '***') }, [
    [shown, { name: 'Rex', chip: '***' }],
  ]),
  'Hooks.list': [
    ownController({}, { list: () => [] }, [
      [listed, []],
      [read('?filter[name]=Rex', ({ meta }) => meta?.count ?? 0), 0],
    ]),
    ownController(
      {},
      {
        async list({ query }, { transaction }) {
          const found = await transaction.find('dogs', query);

          return found.map((dog) =>
            Object.assign(new dog.constructor(), { id: dog.id, name: 'Copy' }),
          );
        },
      },
      [[listed, ['Copy']]],
    ),
  ],
  'Hooks.read': ownController({}, { read: () => undefined }, [[get('/1'), 404]]),
  'Hooks.afterCommit': ownController({}, { afterCommit: refuse }, [
    [
      async (client, type, { errors }) => [await patch({})(client, type), errors.splice(0).length],
      [200, 1],
    ],
  ]),

  ...Object.fromEntries(
    [
      [['beforeCreate', 'afterCreate', 'create'], CREATES(403)],
      [
        ['beforeUpdate', 'afterUpdate', 'update'],
        [...WRITES(403), [addToy, 403]],
      ],
      [['beforeDelete', 'afterDelete', 'delete'], DELETES(403)],
      [
        ['beforeReadRelationship', 'afterReadRelationship'],
        [
          [get('/1/toys'), 403],
          [get('/1/relationships/owner'), 403],
        ],
      ],
      [
        ['beforeChangeRelationship', 'afterChangeRelationship'],
        [
          [addToy, 403],
          [patch({ toys: many('toys') }), 403],
        ],
      ],
    ].flatMap(([hooks, checks]) =>
      hooks.map((hook) => [`Hooks.${hook}`, refusingHook(hook, checks)]),
    ),
  ),
};
