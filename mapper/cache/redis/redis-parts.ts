// What only a cache in Redis needs. It is loaded when a namespace asks for one.
export { loadIoRedis } from './redis-client';
export { RedisConnection } from './redis-connection';
export { RedisRegion } from './redis-region';
export { timingOf } from './timing';
