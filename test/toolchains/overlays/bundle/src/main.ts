import { runApplication } from 'beanbatis';
import { manifest } from './beanbatis.manifest.js';
import { check } from './check.js';
import { Library } from './library.js';

void runApplication(Library, { manifest }).then((context) => check(context).finally(() => context.close()));
