/**
 * The oldest versions that the conformance suite is run on. The peer ranges allow any version of a
 * driver, since npm would otherwise refuse an application over one that no store of its own uses.
 */
export const OLDEST_VERSIONS = {
  'better-sqlite3': '9.6.0',
  mysql2: '3.9.8',
  pg: '8.11.0',
  typeorm: '0.3.20',
} as const;

export type PeerName = keyof typeof OLDEST_VERSIONS;

/** Gives the `require` of the package that loads the peer. */
type GetRequire = () => NodeJS.Require;

/** Goes by the main file's path, since TypeORM and mysql2 2 do not export their package.json. */
function installedVersion(name: string, getRequire: GetRequire): string | undefined {
  try {
    const load = getRequire();
    const main = load.resolve(name);
    const folder = main.slice(0, main.lastIndexOf(name) + name.length);
    const manifest = load(`${folder}/package.json`) as { name?: string; version?: string };

    return manifest.name === name ? manifest.version : undefined;
  } catch {
    // A bundle has no package.json to read.
    return undefined;
  }
}

/** Throws if a peer is older than the oldest version that works. Gives its version, if that is known. */
export function checkPeerVersion(name: PeerName, getRequire: GetRequire): string | undefined {
  const version = installedVersion(name, getRequire);
  const oldest = OLDEST_VERSIONS[name];

  if (version && version.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    throw new Error(`Resourcery needs ${name} ${oldest} or later, and ${version} is installed.`);
  }

  return version;
}
