import type * as mysql from 'mysql2';
import { ConfigurationError } from '../../support';
import type { ServerSettings } from '../server-settings';
import { readPem, type Tls } from '../url/tls';
import type { MysqlError } from './mysql-errors';

export const NO_TLS = 'HANDSHAKE_NO_SSL_SUPPORT';

/** mysql2's own words for these name its options, and not ours. */
const REMEDIES = new Map<MysqlError['code'], string>([
  [
    NO_TLS,
    'the server offers no TLS, which useSSL=true, requireSSL, sslmode or the ssl option demands. Turn TLS on in the ' +
      'server, or replace those with sslMode=PREFERRED to use it only where it is offered, or with useSSL=false',
  ],
  [
    'MYSQL_CLEAR_PASSWORD_NOT_ENABLED',
    'the server asks for the password as it is, as it does for an IAM token, and the connection is not encrypted. ' +
      'Add sslMode=VERIFY_IDENTITY to the url, or set the ssl option',
  ],
  [
    'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED',
    'the server needs the password itself, as caching_sha2_password does after a restart, and the connection is not ' +
      "encrypted. Add sslMode=REQUIRED to the url, or socketPath, or serverRSAPublicKeyFile with the server's key; " +
      'or, on a network that you trust, allowPublicKeyRetrieval=true',
  ],
]);

/** Says what to change, of a login that failed for want of an option. */
export function withRemedy(cause: unknown): unknown {
  const remedy = REMEDIES.get((cause as MysqlError).code);
  return remedy ? Object.assign(cause as Error, { message: remedy }) : cause;
}

const TLS_OPTIONS = `ca cert key passphrase pfx crl ciphers ecdhCurve sigalgs secureOptions minVersion maxVersion
  rejectUnauthorized servername verifyIdentity`.split(/\s+/);

function sslOptionsOf({ options, verifyHost }: Tls): mysql.SslOptions {
  // mysql2 would ignore any other, and the connection be less protected than was meant.
  const other = Object.keys(options).find((key) => !TLS_OPTIONS.includes(key));
  if (other === undefined) return { ...(options as mysql.SslOptions), verifyIdentity: verifyHost };
  throw new ConfigurationError(`MySQL does not take the TLS option ${other}. It takes: ${TLS_OPTIONS.join(', ')}.`);
}

export function clientOptionsOf({ parameters, tls, ...settings }: ServerSettings): mysql.ConnectionOptions {
  // The first brings OUT parameters. The last would change how values are sent.
  const flags = ['PS_MULTI_RESULTS', '-LOCAL_FILES', '-CLIENT_QUERY_ATTRIBUTES'];
  if (parameters.flag('useAffectedRows')) flags.push('-FOUND_ROWS');
  return {
    // mysql2 is given an open socket, so this serves only to check the certificate.
    host: tls?.options.servername ?? settings.host,
    // This too opens nothing. It tells mysql2 that a password may be sent as it is.
    socketPath: parameters.text('socketPath', 'socket', 'localSocket'),
    user: settings.username,
    // IAM tokens, PAM and LDAP need the password as it is.
    enableCleartextPlugin: tls !== undefined,
    database: settings.database,
    // Every server knows this one. The session's own is set after the login.
    charset: 'utf8mb4_general_ci',
    compress: parameters.flag('useCompression'),
    allowPublicKeyRetrieval: parameters.flag('allowPublicKeyRetrieval'),
    serverPublicKey: readPem(parameters.text('serverRSAPublicKeyFile')),
    connectTimeout: parameters.delayMs('connectTimeout') || settings.connectTimeoutMs,
    ssl: tls && sslOptionsOf(tls),
    flags,
    trace: false,
    rowsAsArray: true,
    supportBigNumbers: true,
    jsonStrings: true,
    // mysql2 drops microseconds, and reads the year 1 as 1901 and a month or day of zero as the one before.
    dateStrings: true,
    // We apply the zone: mysql2 knows no zone names, and is slow with offsets.
    timezone: 'Z',
  };
}
