import { runApplication } from 'beanbatis';
import { check } from './check.js';
import { Library } from './library.js';

void runApplication(Library).then((context) => check(context).finally(() => context.close()));
