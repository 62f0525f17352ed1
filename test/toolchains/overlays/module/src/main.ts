import { runApplication } from 'beanbatis';
import { check } from './check.js';
import { Library } from './library.js';

await using context = await runApplication(Library);
await check(context);
