import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import { ConfigurationError, messageOf } from '../../support';
import { parseBoolean, type UrlParameters } from './parameters';
import type { ServerUrl } from './parse-url';

export interface Tls {
  /** Whether a server that offers no TLS may be used without it. */
  readonly optional: boolean;
  /** Whether the certificate must be for the host. `options.rejectUnauthorized` says whether it is checked at all. */
  readonly verifyHost: boolean;
  readonly options: ConnectionOptions;
}

/** From the weakest to the strictest. */
const MODES = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
type Mode = (typeof MODES)[number];

const MODE_SYNONYMS = new Map<string, Mode>([
  ['disabled', 'disable'],
  ['allow', 'prefer'],
  ['preferred', 'prefer'],
  ['required', 'require'],
  ['trust', 'require'],
  ['no-verify', 'require'],
  ['verify-identity', 'verify-full'],
]);
const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;

function modeNamed(name: string | undefined, parameters: UrlParameters): Mode | undefined {
  const text = name?.toLowerCase().replace('_', '-');
  if (text === undefined) return undefined;
  const mode = MODES.find((each) => each === text) ?? MODE_SYNONYMS.get(text);
  return mode ?? parameters.refuse('sslmode', `one of ${MODES.join(', ')}`);
}

/** The JDBC drivers' older settings, which encrypt without checking the certificate unless told to. */
function flaggedMode(parameters: UrlParameters): Mode | undefined {
  const use = parameters.flag('useSSL');
  const demand = parameters.flag('requireSSL');
  const verify = parameters.flag('verifyServerCertificate');
  const factory = parameters.text('sslfactory');
  if (factory && !factory.endsWith('.NonValidatingFactory')) {
    parameters.refuse('sslfactory', 'left out, as it names Java code');
  }
  if (verify && use !== false) return 'verify-ca';
  if (use || demand || factory) return 'require';
  return use === false ? 'disable' : undefined;
}

/** What the drivers that the URL was written for do when it says nothing. */
function defaultMode({ dialect, isJdbc, parameters }: ServerUrl): Mode {
  const fromEnvironment = dialect === 'postgresql' ? process.env.PGSSLMODE || undefined : undefined;
  return modeNamed(fromEnvironment, parameters) ?? (isJdbc ? 'prefer' : 'disable');
}

/** `ssl=true`, or the JSON object that mysql2 reads from a URL. */
function sslParameter(parameters: UrlParameters): boolean | ConnectionOptions | undefined {
  const text = parameters.text('ssl');
  if (text === undefined) return undefined;
  try {
    if (text.startsWith('{')) return JSON.parse(text) as ConnectionOptions;
  } catch {
    // Refused below.
  }
  return parseBoolean(text) ?? parameters.refuse('ssl', 'true, false or a JSON object');
}

export function readPem(file: string | undefined): string | undefined {
  if (file === undefined || file === 'system') return undefined;
  try {
    return readFileSync(file, 'utf8');
  } catch (cause) {
    throw new ConfigurationError(`Cannot read a TLS file that the database URL names: ${messageOf(cause)}`, { cause });
  }
}

function optionsInUrl(parameters: UrlParameters): ConnectionOptions {
  const protocols = parameters.text('tlsVersions', 'enabledTLSProtocols')?.split(/\s*,\s*/);
  const versions = TLS_VERSIONS.filter((version) => protocols?.includes(version));
  if (protocols && versions.length === 0) parameters.refuse('tlsVersions', `among ${TLS_VERSIONS.join(', ')}`);
  const options: ConnectionOptions = {
    ca: readPem(parameters.text('sslrootcert', 'sslca', 'serverSslCert')),
    cert: readPem(parameters.text('sslcert')),
    key: readPem(parameters.text('sslkey')),
    passphrase: parameters.text('sslpassword'),
    minVersion: versions[0],
    maxVersion: versions.at(-1),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** Combines all that the URL and the `ssl` option say. Where they disagree on whether to use TLS, it is used. */
export function tlsOf(url: ServerUrl, ssl: boolean | ConnectionOptions | undefined): Tls | undefined {
  const { parameters } = url;
  const requests = [sslParameter(parameters), ssl];
  const options = optionsInUrl(parameters);
  for (const request of requests) if (typeof request === 'object') Object.assign(options, request);

  const modes = [modeNamed(parameters.text('sslmode'), parameters), flaggedMode(parameters)];
  let mode = MODES.findLast((name) => modes.includes(name));
  if (requests.some(Boolean) && (mode === 'disable' || mode === 'prefer')) mode = undefined;
  if (requests.some(Boolean) || options.ca || options.cert) mode ??= 'verify-full';
  mode ??= requests.includes(false) ? 'disable' : defaultMode(url);
  if (mode === 'disable') return undefined;

  const rejectUnauthorized = mode.startsWith('verify') || options.ca !== undefined;
  return {
    optional: mode === 'prefer',
    verifyHost: mode === 'verify-full',
    options: { rejectUnauthorized, ...options },
  };
}
