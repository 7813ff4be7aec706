import { Registry, type Schema } from '@resourcery/core';
import { sqlStore } from '@resourcery/sql';
import type { Connection, Query, Session } from '@resourcery/store';

import { mappings } from './mappings';
import { resources } from './resources';

const TIMEOUT = 600_000;

function everyRow(schema: Schema): Query {
  return {
    schema,
    filter: { kind: 'and', filters: [] },
    sort: [{ path: [], by: schema.id, descending: false }],
  };
}

async function copyRows(schema: Schema, from: Session, to: Session): Promise<number> {
  if ((await to.count(schema, everyRow(schema).filter)) > 0) {
    throw new Error(`The target already has ${schema.type}. Copy into an empty database.`);
  }

  const rows = await from.find(everyRow(schema));

  // An employee's manager may come later in the table, so managers are set in a second pass.
  for (const { id, values } of rows) {
    await to.insert(id, { schema, values: values.manager ? { ...values, manager: null } : values });
  }

  for (const { id, values } of rows) {
    if (values.manager) await to.update(id, { schema, values: { manager: values.manager } });
  }

  return rows.length;
}

async function copyAll({ layout }: Connection, from: Session, to: Session): Promise<number> {
  let copied = 0;

  for (const schema of layout.schemas) copied += await copyRows(schema, from, to);

  for (const { owner, relationship, member } of layout.joins) {
    for (const { id } of await from.find(everyRow(owner))) {
      const pairs = await from.findRelated({ ...everyRow(member), relationship, parentIds: [id] });

      if (pairs.length > 0) {
        await to.link(
          relationship,
          id,
          member,
          pairs.map(({ row }) => row.id),
        );
      }
      copied += pairs.length;
    }
  }

  return copied;
}

/** Copies every row, with its id, into an empty database, in one transaction. Gives their number. */
export async function copyDatabase(sourceUrl: string, targetUrl: string): Promise<number> {
  const { schemas } = new Registry(resources);
  const source = await sqlStore({ url: sourceUrl, mappings }).open(schemas);
  let target: Connection | undefined;
  let writer: Session | undefined;

  try {
    target = await sqlStore({ url: targetUrl, mappings, createTables: true }).open(schemas);
    writer = await target.begin({ writes: true, primary: true, timeout: TIMEOUT });

    const reader = await source.begin({ writes: false, primary: true, timeout: TIMEOUT });
    const copied = await copyAll(source, reader, writer).finally(() => reader.rollback());

    await writer.commit();

    return copied;
  } catch (error) {
    await writer?.rollback();
    throw error;
  } finally {
    await Promise.all([source.close(), target?.close()]);
  }
}
