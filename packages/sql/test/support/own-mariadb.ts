import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const SCRIPT = pathToFileURL(join(__dirname, '../../../../scripts/databases/mariadb.mjs'));
const stops: (() => Promise<unknown>)[] = [];

afterAll(() => Promise.all(stops.splice(0).map((stop) => stop())));

/** Starts a MariaDB for this test file alone, and gives the URL of an empty database on it. */
export async function startOwnMariadb(flags: string[] = []): Promise<string> {
  // jest cannot load the script, which is an ES module.
  const program = `
    const server = await (await import('${SCRIPT}')).startMariadb(${JSON.stringify(flags)});
    console.log(await server.createUrl());
    process.stdin.on('end', server.stop).resume();`;

  const child = spawn(process.execPath, ['--input-type=module', '-e', program], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');

  stops.push(() => (child.stdin.end(), exit));

  const [output] = await Promise.race([once(child.stdout, 'data'), exit]);
  if (!Buffer.isBuffer(output)) throw new Error('MariaDB did not start.');

  return String(output).trim();
}
