import { createRequire } from 'node:module';

import { checkPeerVersion, type PeerName } from './peer-versions';

/** Loads a driver, or says how to install it. */
export function loadDriver<Driver>(name: PeerName, load: () => unknown): Driver {
  const version = checkPeerVersion(name, () => createRequire(__filename));

  // On an older Node, this version would crash the process without a message.
  if (
    name === 'better-sqlite3' &&
    parseInt(version ?? '') >= 13 &&
    parseInt(process.versions.node) < 22
  ) {
    throw new Error(`${name} ${version} needs Node 22 or later. Run: npm install ${name}@12`);
  }

  try {
    return load() as Driver;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== 'MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) throw cause;

    throw new Error(`This database needs the driver ${name}. Run: npm install ${name}`, { cause });
  }
}
