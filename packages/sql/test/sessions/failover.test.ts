import { sqlStore } from '@resourcery/sql';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { ZOO } from '../support/zoo';

/** After its first insert, a connection answers as a server does that has become a standby. */
const DEMOTIONS = {
  postgres: `
    create function demote() returns trigger language plpgsql as $$
      begin perform set_config('default_transaction_read_only', 'on', false); return new; end $$;
    create trigger demote before insert on keepers for each row execute function demote()`,
  mariadb: `
    create trigger demote before insert on keepers for each row begin
      if @demoted then signal sqlstate 'HY000' set mysql_errno = 1290; end if;
      set @demoted = true;
    end`,
};

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'a connection to a server that no longer takes writes', (database) => {
    test('is replaced, so that the next write can find the new primary', async () => {
      const url = await database.createUrl();
      const zoo = await open(sqlStore({ url, createTables: true, pool: { size: 1 } }), ZOO);

      await runSql(url, DEMOTIONS[name]);
      await zoo.insert('keepers');

      await expect(zoo.insert('keepers')).rejects.toMatchObject({ failure: 'unavailable' });
      await zoo.insert('keepers');

      expect(await zoo.ids('keepers')).toHaveLength(2);
    });
  });
}
