import { BootApplication, MapperScan } from 'beanbatis';

@BootApplication()
@MapperScan('./mappers')
export class Library {}
