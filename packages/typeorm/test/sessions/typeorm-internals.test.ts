// These fail when TypeORM changes a part that the store uses and TypeORM does not document.

import * as internals from '../../src/metadata/typeorm-internals';
import { describeDriver } from '../support/data-sources';
import { OFFICE, Team } from '../support/office';

describeDriver('sqlite', "TypeORM's internals", ({ connect }) => {
  async function runnerWithLog() {
    const sent = [];
    const logger = { logQuery: (text) => sent.push(text), logSchemaBuild() {}, log() {} };
    const dataSource = await connect(OFFICE, { logger });

    sent.length = 0;

    return { dataSource, sent, runner: dataSource.createQueryRunner() };
  }

  it('start an immediate transaction on the connection that the driver holds', async () => {
    const { dataSource, runner, sent } = await runnerWithLog();

    await internals.startImmediateTransaction(runner);

    expect(sent).toEqual(['BEGIN IMMEDIATE TRANSACTION']);
    expect(runner.isTransactionActive).toBe(true);
    expect(internals.sqliteDatabaseOf(dataSource).inTransaction).toBe(true);
  });

  it('forget a transaction, so that the next is not a savepoint', async () => {
    const { dataSource, runner, sent } = await runnerWithLog();

    await runner.startTransaction();
    internals.sqliteDatabaseOf(dataSource).exec('rollback');
    internals.resetTransactionState(runner);
    await runner.startTransaction();

    expect(sent).toEqual(['BEGIN TRANSACTION', 'BEGIN TRANSACTION']);
  });
});

describeDriver('postgres', "TypeORM's internals", ({ connect }) => {
  it('give the pg module', async () => {
    const { types, defaults } = internals.pgModuleOf(await connect(OFFICE));

    expect(types.getTypeParser(1114)('2020-01-01 00:00:00')).toEqual(new Date(2020, 0, 1));
    expect(defaults.parseInputDatesAsUTC).toBe(false);
  });

  it("send an entity manager's statements through its runner's query", async () => {
    const runner = (await connect(OFFICE)).createQueryRunner();

    internals.rejectQueries(runner, new Error('Too late.'));

    await expect(runner.manager.find(Team)).rejects.toThrow('Too late.');
  });
});
