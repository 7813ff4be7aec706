import { createApp } from './app';
import { openDatabase, seedIfEmpty } from './database';

async function main(): Promise<void> {
  const { DATABASE = ':memory:', PORT = '3000' } = process.env;
  const dataSource = await openDatabase(DATABASE);

  await seedIfEmpty(dataSource);

  const app = await createApp(dataSource);
  const origin = await app.listen({ host: '127.0.0.1', port: Number(PORT) });
  let stopping: Promise<void> | undefined;

  // The DataSource is the application's, so the application is the one to destroy it.
  const stop = (): void => void (stopping ??= app.close().then(() => dataSource.destroy()));

  process.on('SIGTERM', stop).on('SIGINT', stop);

  console.log(`The inventory is at ${origin}/api/people?include=computers`);
}

main().catch((error: Error) => {
  console.error(`The inventory could not start. ${error.message}`);
  process.exit(1);
});
