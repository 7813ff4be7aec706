// Each client library spells TLS in a URL differently, and a driver ignores all but its own way.

/** From the weakest to the strictest. */
const MODES = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

export type TlsMode = (typeof MODES)[number];

/** What a URL says about TLS. */
export interface TlsRequest {
  /** The strictest mode that any parameter asks for. */
  readonly mode: TlsMode | undefined;
  /** The paths of PEM files. */
  readonly files: Partial<Record<'ca' | 'cert' | 'key', string>>;
  /** The parameters that `mode` and `files` come from. */
  readonly known: readonly string[];
  /** Parameters that seem to concern TLS, but whose name or value is not known. */
  readonly unknown: readonly string[];
}

// Names and values are looked up in lower case, without hyphens and underscores.
const SSL_MODES: Readonly<Record<string, TlsMode>> = {
  disable: 'disable',
  disabled: 'disable',
  false: 'disable',
  0: 'disable',
  allow: 'prefer',
  prefer: 'prefer',
  preferred: 'prefer',
  require: 'require',
  required: 'require',
  noverify: 'require',
  skipverify: 'require',
  trust: 'require',
  verifyca: 'verify-ca',
  verifyfull: 'verify-full',
  verifyidentity: 'verify-full',
  true: 'verify-full',
  1: 'verify-full',
};

function switchFor(mode: TlsMode): Record<string, TlsMode> {
  return { true: mode, 1: mode, false: 'disable', 0: 'disable' };
}

/** The parameters of libpq, of MySQL's own client, and of the drivers for Go, Java and Prisma. */
const MODE_PARAMETERS: Readonly<Record<string, Readonly<Record<string, TlsMode>>>> = {
  sslmode: SSL_MODES,
  ssl: SSL_MODES,
  tls: SSL_MODES,
  usessl: switchFor('require'),
  requiressl: switchFor('require'),
  verifyservercertificate: switchFor('verify-ca'),
  sslverifycert: switchFor('verify-ca'),
  sslverifyidentity: switchFor('verify-full'),
  sslverifyservercert: switchFor('verify-full'),
  sslaccept: { strict: 'verify-full', acceptinvalidcerts: 'require' },
};

const FILE_PARAMETERS: Readonly<Record<string, keyof TlsRequest['files']>> = {
  sslca: 'ca',
  sslrootcert: 'ca',
  sslcert: 'cert',
  sslkey: 'key',
};

function normalize(text: string): string {
  return text.toLowerCase().replace(/[-_]/g, '');
}

/** A URL's parameters. pg takes some URLs that `URL` does not, such as one without a host. */
function parametersOf(url: string): URLSearchParams {
  return new URLSearchParams(/\?([^#]*)/.exec(url)?.[1]);
}

export function readTls(parameters: Iterable<[string, string]>): TlsRequest {
  const modes: TlsMode[] = [];
  const files: TlsRequest['files'] = {};
  const known: string[] = [];
  const unknown: string[] = [];

  for (const [name, value] of parameters) {
    if (!/ssl|tls|encrypt|certificate/i.test(name)) continue;

    const mode = MODE_PARAMETERS[normalize(name)]?.[normalize(value)];
    const file = FILE_PARAMETERS[normalize(name)];

    if (mode) modes.push(mode);
    if (file) files[file] = value;

    (mode || file ? known : unknown).push(name);
  }

  return { mode: MODES.findLast((mode) => modes.includes(mode)), files, known, unknown };
}

/** The error for a parameter that would otherwise leave the connection in plain text. */
export function unsupportedTls(parameter: string): TypeError {
  return new TypeError(
    `The database URL's "${parameter}" is not understood, so the connection might not be encrypted. Use sslmode=verify-full, or sslmode=disable.`,
  );
}

/** Refuses a URL that asks for TLS only in a way that pg ignores. */
export function checkPostgresTls(url: string): void {
  const parameters = parametersOf(url);
  const isOn = ['sslmode', 'sslrootcert', 'sslcert', 'sslkey'].some((name) => parameters.get(name));

  if (isOn || /^(?:true|1|no-verify)$/.test(parameters.get('ssl') ?? '')) return;

  for (const [name, value] of parameters) {
    const { mode, known, unknown } = readTls([[name, value]]);
    const isIgnored = known.length + unknown.length > 0 && name !== 'sslnegotiation';

    if (isIgnored && mode !== 'disable' && mode !== 'prefer') throw unsupportedTls(name);
  }
}
