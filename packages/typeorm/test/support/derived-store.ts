import { lineageOf, ownDeclarations } from '@resourcery/core/internal';
import { typeormStore } from '@resourcery/typeorm';
import { DataSource } from 'typeorm';

import { entitySchemasOf, upsetsTypeorm } from './entity-schemas';

/** The options of a DataSource for the URL of a test database. */
export function optionsFor(url) {
  if (url.startsWith('mysql:')) return { type: 'mariadb', url };

  return url.startsWith('sqlite:')
    ? {
        type: 'better-sqlite3',
        database: url.slice('sqlite:'.length),
        prepareDatabase: (database) => database.pragma('synchronous = off'),
      }
    : { type: 'postgres', url, installExtensions: false, uuidExtension: 'pgcrypto' };
}

const databaseOf = (url) => url.slice(0, url.indexOf(':')).replace('mysql', 'mariadb');

/** Leaves each polymorphic relationship its first target, and gives a function that undoes that. */
function keepFirstTargets(classes) {
  const originals = new Map(
    classes
      .flatMap(lineageOf)
      .flatMap((model) => ownDeclarations(model)?.members ?? [])
      .filter(({ target }) => target)
      .map((member) => [member, member.target]),
  );

  originals.forEach((target, member) => (member.target = () => [target()].flat()[0]));

  return () => originals.forEach((target, member) => (member.target = target));
}

/**
 * A TypeORM store for any models, with entities derived from them. The other stores' tests share
 * the classes, so their declarations are changed only until the router has read them.
 */
export function derivedStore(url, { pool, operators, mappings } = {}) {
  let restoreTargets;

  return {
    prepare(classes) {
      restoreTargets = keepFirstTargets(classes);
    },

    async open(schemas) {
      restoreTargets?.();

      const dataSource = await new DataSource({
        ...optionsFor(url),
        poolSize: pool?.size,
        entities: entitySchemasOf(schemas, databaseOf(url)),
        entitySkipConstructor: schemas.some(({ model }) => upsetsTypeorm(model)),
        synchronize: true,
      }).initialize();

      const close = async () => void (dataSource.isInitialized && (await dataSource.destroy()));

      try {
        return {
          ...(await typeormStore(dataSource, { operators, mappings }).open(schemas)),
          close,
        };
      } catch (error) {
        await close();
        throw error;
      }
    },
  };
}
