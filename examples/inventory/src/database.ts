import { DataSource } from 'typeorm';

import { Computer } from './entities/computer';
import { Person } from './entities/person';

/** Opens a SQLite file, or `:memory:`, and makes its tables. */
export function openDatabase(database: string): Promise<DataSource> {
  return new DataSource({
    type: 'better-sqlite3',
    database,
    entities: [Person, Computer],
    synchronize: true,
  }).initialize();
}

/** Seeds an empty database with sample rows, through plain TypeORM. */
export async function seedIfEmpty(dataSource: DataSource): Promise<void> {
  await dataSource.transaction(async (manager) => {
    if ((await manager.exists(Person)) || (await manager.exists(Computer, { withDeleted: true }))) {
      return;
    }

    const [ines, tomas] = await manager.save([
      manager.create(Person, { name: 'Inês Duarte', email: 'ines@example.com' }),
      manager.create(Person, { name: 'Tomas Berg', email: 'tomas@example.com' }),
    ]);

    await manager.save(Computer, [
      { serial: 'L-1001', price: '1299.00', owner: ines },
      { serial: 'D-2001', kind: 'desktop', price: '849.50', owner: ines },
      { serial: 'L-1002', price: '999.99', owner: tomas },
      { serial: 'S-3001', kind: 'server', price: '4200.00' },
    ]);
  });
}
