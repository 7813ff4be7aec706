import { readFileSync } from 'node:fs';
import { connect, isIP, type Socket } from 'node:net';

import type Mysql from 'mysql2';

import { readTls, unsupportedTls } from '../tls';

/** How to connect to the server that a URL names. */
export interface Target {
  readonly options: Mysql.ConnectionOptions;
  /** What to use instead if the server has no TLS, where the URL allows that. */
  readonly fallback?: Mysql.ConnectionOptions;
}

/** mysql2 does not tell Node an IP address, so Node would check the certificate for "localhost". */
function socketTo(host: string, port: number): Socket {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
}

/** Translates a URL's TLS parameters for mysql2, which reads only `ssl` as JSON or a profile's name. */
export function targetOf(url: string): Target {
  const parsed = new URL(url);
  const { mode, files, known, unknown } = readTls(parsed.searchParams);

  for (const name of known) parsed.searchParams.delete(name);

  const uri = known.length > 0 ? parsed.href : url;
  const own = parsed.searchParams.get('ssl');
  const hasFiles = Object.keys(files).length > 0;
  const isRequired = mode ? mode !== 'disable' && mode !== 'prefer' : hasFiles;

  if (!isRequired) {
    if (own) return { options: { uri } };

    // With a known mode, an unknown parameter matters only if it names another mode.
    const unrecognised = unknown.find((name) => !mode || /mode$/i.test(name));

    if (unrecognised) throw unsupportedTls(unrecognised);
    if (mode !== 'prefer') return { options: { uri } };
  }

  if (own && !own.startsWith('{')) {
    if (mode !== 'verify-full' && !hasFiles) return { options: { uri } };

    throw new TypeError('A database URL cannot name an "ssl" profile beside other TLS settings.');
  }

  const ssl: Mysql.SslOptions = own ? (JSON.parse(own) as Mysql.SslOptions) : {};

  for (const [kind, path] of Object.entries(files)) {
    ssl[kind as keyof typeof files] = readFileSync(path, 'utf8');
  }

  // As in libpq and MySQL's client, naming a certificate authority turns verification on.
  if (mode?.startsWith('verify') || files.ca) ssl.rejectUnauthorized = true;
  else if (!own && mode) ssl.rejectUnauthorized = false;

  if (mode === 'verify-full') ssl.verifyIdentity = true;

  const host = parsed.hostname.replace(/^\[|\]$/g, '');
  const needsSocket = ssl.verifyIdentity && isIP(host) && !parsed.searchParams.has('socketPath');
  const stream = needsSocket
    ? (): Socket => socketTo(host, Number(parsed.port) || 3306)
    : undefined;

  return { options: { uri, ssl, stream }, fallback: isRequired ? undefined : { uri } };
}
