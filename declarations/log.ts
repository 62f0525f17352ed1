import { Logger } from '../support';

// Users know the reading of types as a part of the engine, and set its level by this name.
export const log = new Logger('beanbatis.mapper');
