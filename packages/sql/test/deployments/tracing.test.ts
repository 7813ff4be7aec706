import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

import { describeDatabase } from '../../../testing/test/support/databases';

const SCRIPT = join(__dirname, '../support/traced-process.mjs');

describeDatabase('postgres', "OpenTelemetry's pg instrumentation", (database) => {
  test.each([{}, { addSqlCommenterCommentToQueries: true, enhancedDatabaseReporting: true }])(
    'ends every span, with its SQL and its failure, given %j',
    async (config) => {
      const args = [SCRIPT, await database.createUrl(), JSON.stringify(config)];
      const { statuses, spans } = JSON.parse(
        (await promisify(execFile)(process.execPath, args)).stdout,
      );
      const queries = spans.filter(({ name }) => name.startsWith('pg.query'));
      const outcomesOf = (part: string) =>
        queries.filter(({ text }) => text.includes(part)).map(({ failed }) => failed);

      expect(statuses).toEqual([201, 409, 200, 503]);
      expect(spans.filter(({ ended }) => !ended)).toEqual([]);
      expect(outcomesOf('insert into "notes"')).toEqual([false, true]);
      expect(outcomesOf('from "notes" t0 where')).toEqual([false]);
      expect(outcomesOf('pg_sleep')).toEqual([true]);
    },
  );
});
