import type * as pg from 'pg';
import { ConfigurationError } from '../../support';
import type { ServerSettings } from '../server-settings';

const MODES = ['disable', 'prefer', 'require'] as const;

/** Whether the login is tied to the TLS connection, so that nobody in between can pass it on. */
export function channelBindingOf({ parameters, tls }: ServerSettings): (typeof MODES)[number] {
  const text = parameters.text('channel_binding') ?? (process.env.PGCHANNELBINDING || 'disable');
  const mode = MODES.find((each) => each === text.toLowerCase());
  if (mode === 'require' && !tls) {
    throw new ConfigurationError('channel_binding=require needs TLS. Add sslmode=require to the database URL.');
  }
  return mode ?? parameters.refuse('channel_binding', `one of ${MODES.join(', ')}`);
}

/** pg binds the channel only if it is offered. Any other login is broken off here, before the password is sent. */
export async function connectWithChannelBinding(client: pg.Client): Promise<void> {
  const { connection } = client;
  const refusal = new Error(
    'the URL says channel_binding=require, but the server offers no login with SCRAM-SHA-256-PLUS. ' +
      'That takes TLS and scram-sha-256 on the server, or on the pooler if there is one',
  );
  const breakOff = (): void => void connection.stream.destroy(refusal);
  let hasProvedItself = false;
  connection.prependListener('authenticationCleartextPassword', breakOff);
  connection.prependListener('authenticationMD5Password', breakOff);
  connection.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    if (!mechanisms.includes('SCRAM-SHA-256-PLUS')) breakOff();
  });
  // pg checks the signature that this message holds.
  connection.once('authenticationSASLFinal', () => {
    hasProvedItself = true;
  });
  await client.connect();
  if (!hasProvedItself) throw refusal;
}
