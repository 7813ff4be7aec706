import { describeDatabase } from '../../../testing/test/support/databases';
import { privateDatabase, serverProcess, until } from '../support/processes';
import { batchOf, expectWholeBatches, sendBatches } from './batches';
import { expectUnavailable } from './support';

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'a database that is restarted under load', () => {
    test('gives 503 while it is away, loses nothing, and is found again', async () => {
      const database = await privateDatabase(name);
      const server = await serverProcess({ database: { url: await database.createUrl() } });
      const load = sendBatches(server, 'load', true);

      const progress = () => {
        const goal = load.acknowledged.length + 20;

        return until(() => load.acknowledged.length >= goal);
      };

      try {
        for (let outage = 0; outage < 2; outage++) {
          await progress();
          await database.halt();

          expectUnavailable(await server.get('/entries'));
          expectUnavailable(await server.operations(batchOf('refused')));

          await database.resume();
        }

        await progress();
      } finally {
        const outcomes = await load.stop();

        expect(outcomes.filter(({ status }) => status === 'rejected')).toEqual([]);
      }

      expect(load.failures.length).toBeGreaterThan(0);
      for (const response of load.failures) expectUnavailable(response);

      expect(await server.count('/entries?filter[batch]=refused')).toBe(0);
      await expectWholeBatches(server, load.acknowledged);
    }, 180_000);
  });
}
