import { describeEachDatabase } from '../../../testing/test/support/databases';
import { add, serverProcess, until } from '../support/processes';
import { batchOf, expectWholeBatches, sendBatches } from './batches';

describeEachDatabase('a server that is killed', (backend) => {
  test('keeps every batch that it acknowledged, and no part of any other', async () => {
    const database = { url: await backend.createUrl() };
    const acknowledged = [];

    for (const moment of ['anywhere', 'inside a batch']) {
      const server = await serverProcess({ database });
      const load = sendBatches(server, moment);

      await until(() => load.acknowledged.length >= 20);

      if (moment === 'inside a batch') {
        const half = [...batchOf('held').slice(3), add('entries', { batch: 'held', amount: -1 })];

        await Promise.race([server.held(), server.operations(half)]);
      }

      await server.kill();
      await load.stop();

      expect(load.failures).toEqual([]);
      acknowledged.push(...load.acknowledged);
    }

    const server = await serverProcess({ database });

    expect((await server.operations(batchOf('afterwards'))).status).toBe(200);
    await expectWholeBatches(server, [...acknowledged, 'afterwards']);
  });
});
