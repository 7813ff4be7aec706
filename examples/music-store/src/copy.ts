import { existsSync } from 'node:fs';

import { copyDatabase } from './copy-database';

async function main([file, url]: string[]): Promise<void> {
  if (!file || !url) {
    throw new Error(
      'Usage: npm run copy-chinook -- <chinook.sqlite> <postgres:// or mysql:// URL>',
    );
  }
  if (!existsSync(file)) throw new Error(`There is no file at ${file}.`);

  console.log(`Copied ${await copyDatabase(`sqlite:${file}`, url)} rows.`);
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
