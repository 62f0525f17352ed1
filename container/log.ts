import { Logger } from '../support/logger';

export const log = new Logger('beanbatis.container');
