import { Logger } from '../../support';

export const log = new Logger('beanbatis.migrations');
