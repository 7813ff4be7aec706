import type { Warning } from '@resourcery/store';

import type { Catalog } from '../catalog/catalog';
import type { ExistingTables } from '../catalog/introspection';
import { plainStatement } from '../compile/statement';
import { textQueryOf, type Executor } from '../session/executor';
import { START_UP, type Servers } from '../session/servers';
import { definitionsOf } from './create-tables-sql';
import { earlierJoins, mayDifferFrom, unusedJoinWarnings } from './earlier-tables';
import { matchTables } from './match-tables';
import type { TablePlan } from './table-plan';

function readExistingTables(plan: TablePlan, executor: Executor): Promise<ExistingTables> {
  return plan.dialect.introspect(textQueryOf(executor), [
    ...plan.tables.map(({ name }) => name),
    ...earlierJoins(plan).map(({ mapping }) => mapping.table),
  ]);
}

async function createMissing(plan: TablePlan, servers: Servers): Promise<void> {
  const { lock } = plan.dialect.ddl;
  const executor = servers.executor({ ...START_UP, writes: true });

  try {
    if (lock) await executor.run(plainStatement(lock));

    // Another process may have made some of them in the meantime.
    for (const text of definitionsOf(plan, await readExistingTables(plan, executor))) {
      await executor.run(plainStatement(text));
    }

    await executor.commit();
  } finally {
    await executor.rollback();
  }
}

/** Plans the tables around what the database has, creates the rest if asked to, and checks them. */
export async function prepareTables(
  planFor: (existing?: ExistingTables) => TablePlan,
  servers: Servers,
  creates: boolean,
): Promise<{ catalog: Catalog; warnings: Warning[] }> {
  const usual = planFor();
  let existing = await readExistingTables(usual, servers.executor(START_UP));
  const plan = mayDifferFrom(usual, existing) ? planFor(existing) : usual;

  if (creates && plan.tables.some(({ name }) => !existing.has(name))) {
    await createMissing(plan, servers);
    existing = await readExistingTables(plan, servers.executor(START_UP));
  }

  return { catalog: matchTables(plan, existing), warnings: unusedJoinWarnings(plan, existing) };
}
