import { ConfigurationProperties } from 'beanbatis';

@ConfigurationProperties('server')
export class ServerProperties {
  host = '127.0.0.1';
  port = 3000;
  logLevel = 'warn';
}
