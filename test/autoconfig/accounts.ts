/** A small application's files, for `start`. Its table is `account (id, owner_name)`. */
export const MAIN = `
  import { BootApplication, MapperScan } from 'beanbatis';
  @BootApplication()
  @MapperScan('./mappers')
  export class App {}`;

export const ACCOUNT_MAPPER = `
  export interface Account { id: number; ownerName: string }
  export abstract class AccountMapper {
    abstract insert(id: number, ownerName?: string): Promise<void>;
    abstract all(): Promise<Account[]>;
    abstract ids(): Promise<number[]>;
    abstract stream(): AsyncIterable<number>;
  }`;

export const ACCOUNT_XML = `<mapper namespace="com.bank.AccountMapper">
  <insert id="insert">insert into account (id, owner_name) values (#{id}, #{ownerName})</insert>
  <select id="all" resultType="Account">select * from account order by id</select>
  <select id="ids" resultType="int">select id from account order by id</select>
  <select id="stream" resultType="int">select id from account order by id</select>
</mapper>`;

export const SCHEMA =
  'drop table if exists account; create table account (id int primary key, owner_name varchar(50));';

export const ACCOUNTS = {
  'src/main.ts': MAIN,
  'src/mappers/account-mapper.ts': ACCOUNT_MAPPER,
  'resources/mapper/AccountMapper.xml': ACCOUNT_XML,
  'resources/schema.sql': SCHEMA,
  'resources/application.yml': `
    spring.datasource.url: 'sqlite::memory:'
    spring.sql.init.mode: always
    mybatis.configuration.map-underscore-to-camel-case: true`,
};

/** The text of a source file, with everything of beanbatis that it mentions imported. */
export function source(text: string): string {
  const names = Object.keys(require('beanbatis')).filter((name) => new RegExp(`\\b${name}\\b`).test(text));
  const mapper = /\bAccountMapper\b(?!\.xml)/.test(text) && "import { AccountMapper } from './mappers/account-mapper';";
  return `import { ${names.join(', ')} } from 'beanbatis'; ${mapper || ''} ${text}`;
}
