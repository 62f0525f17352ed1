export type { ServerSettings } from './server-settings';
