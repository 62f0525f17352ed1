import { BootApplication, MapperScan } from 'beanbatis';

/** Apart from main.ts, so that tests can import it without starting the server. */
@BootApplication()
@MapperScan('./mappers')
export class HelpDesk {}
