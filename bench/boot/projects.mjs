// Writes the applications whose start-up is timed, as tsc would have emitted them.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { range } from '../schema.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const BEANS_PER_FILE = 10;

function write(folder, files) {
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/beanbatis'));
  for (const name of ['@nestjs', 'reflect-metadata'])
    symlinkSync(join(root, 'bench/peers/node_modules', name), join(folder, 'node_modules', name));
  for (const name of ['inversify', 'saxes', '@babel'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  return join(folder, 'src/main.js');
}

/** `body` is timed from before its first import, and must give `expected`. */
const main = (expected, body) => `const start = performance.now();
(async () => { ${body} })().then((result) => {
  if (result !== ${expected}) throw new Error('Wrong result: ' + result);
  console.log(JSON.stringify({ ms: performance.now() - start, mb: process.memoryUsage().rss / 2 ** 20 }));
  process.exit();
});`;

/** Bean n takes beans n/2 and n/3, and knows its depth. */
function beanFiles(count, imports, decorator) {
  const reference = (bean, from) =>
    Math.floor(bean / BEANS_PER_FILE) === from
      ? `Bean${bean}`
      : `require('./beans${Math.floor(bean / BEANS_PER_FILE)}').Bean${bean}`;
  const declare = (
    bean,
    file,
  ) => `class Bean${bean} { ${bean ? 'constructor(a, b) { this.depth = a.depth + 1; }' : 'depth = 0;'} }
Reflect.defineMetadata('design:paramtypes', [${bean ? [2, 3].map((n) => reference(Math.floor(bean / n), file)) : ''}], Bean${bean});
(0, framework.${decorator})()(Bean${bean});
exports.Bean${bean} = Bean${bean};`;
  const text = (file) =>
    `const framework = require('${imports}');\n${range(BEANS_PER_FILE, (n) => declare(file * BEANS_PER_FILE + n, file)).join('\n')}`;
  return Object.fromEntries(range(count / BEANS_PER_FILE, (file) => [`src/beans${file}.js`, text(file)]));
}

const lastBean = (count) => `require('./beans${count / BEANS_PER_FILE - 1}').Bean${count - 1}`;
const lastDepth = (count) => Math.floor(Math.log2(count - 1)) + 1;

export const beans = (folder, count) =>
  write(folder, {
    ...beanFiles(count, 'beanbatis', 'Service'),
    'src/main.js': main(
      lastDepth(count),
      `const { BootApplication, runApplication } = require('beanbatis');
      class Application {}
      BootApplication()(Application);
      return (await runApplication(Application)).getBean(${lastBean(count)}).depth;`,
    ),
  });

export const nestBeans = (folder, count) =>
  write(folder, {
    ...beanFiles(count, '@nestjs/common', 'Injectable'),
    'src/main.js': main(
      lastDepth(count),
      `require('reflect-metadata');
      const { Module } = require('@nestjs/common');
      const { NestFactory } = require('@nestjs/core');
      const providers = Array.from({ length: ${count / BEANS_PER_FILE} }, (_, file) => Object.values(require('./beans' + file))).flat();
      class Application {}
      Module({ providers })(Application);
      return (await NestFactory.createApplicationContext(Application, { logger: false })).get(${lastBean(count)}).depth;`,
    ),
  });

/** The least that a container on inversify can cost: no scan, no lifecycle, no advice and no configuration. */
export const inversifyBeans = (folder, count) =>
  write(folder, {
    ...beanFiles(count, 'inversify', 'injectable'),
    'src/main.js': main(
      lastDepth(count),
      `const container = new (require('inversify').Container)({ defaultScope: 'Singleton' });
      const types = Array.from({ length: ${count / BEANS_PER_FILE} }, (_, file) => Object.values(require('./beans' + file))).flat();
      for (const type of types) container.bind(type).toSelf();
      return types.map((type) => container.get(type)).at(-1).depth;`,
    ),
  });

const FIELDS = range(12, (n) => `field${n}`);
const each = (text) => FIELDS.map(text).join('\n');

/** Fifteen statements: three of each of five common kinds. */
function mapperFiles(n) {
  const statements = (k) => `
    <select id="find${k}" resultMap="row">select <include refid="columns"/> from t${n} where id = #{id}</select>
    <select id="search${k}" resultMap="row">select <include refid="columns"/> from t${n}
      <where>${each((f) => `<if test="${f} != null and ${f} != ''">and ${f} = #{${f}}</if>`)}</where></select>
    <insert id="insert${k}" useGeneratedKeys="true" keyProperty="id">insert into t${n} (${FIELDS}) values (${FIELDS.map((f) => `#{${f},jdbcType=VARCHAR}`)})</insert>
    <update id="update${k}">update t${n} <set>${each((f) => `<if test="${f} != null">${f} = #{${f}},</if>`)}</set> where id = #{id}</update>
    <delete id="remove${k}">delete from t${n} where id in <foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach></delete>`;
  const methods = (k) => `
    abstract find${k}(id: number): Promise<Row${n} | null>;
    abstract search${k}(filter: Partial<Row${n}>): Promise<Row${n}[]>;
    abstract insert${k}(row: Row${n}): Promise<number>;
    abstract update${k}(row: Row${n}): Promise<number>;
    abstract remove${k}(ids: number[]): Promise<number>;`;
  return {
    [`resources/mapper/Mapper${n}.xml`]: `<mapper namespace="bench.Mapper${n}">
      <resultMap id="row" type="bench.Row${n}"><id property="id" column="id"/>${each((f) => `<result property="${f}" column="${f}"/>`)}</resultMap>
      <sql id="columns">id, ${FIELDS}</sql>${range(3, statements).join('')}</mapper>`,
    [`src/model/row${n}.d.ts`]: `export interface Row${n} { id: number; ${each((f) => `${f}: string | null;`)} }`,
    [`src/mappers/mapper${n}.d.ts`]: `import type { Row${n} } from '../model/row${n}';\nexport declare abstract class Mapper${n} {${range(3, methods).join('')}\n}`,
    [`src/mappers/mapper${n}.js`]: `class Mapper${n} {}\nexports.Mapper${n} = Mapper${n};`,
  };
}

const allMapperFiles = (count) => Object.assign({}, ...range(count, mapperFiles));

export const mappers = (folder, count, url) =>
  write(folder, {
    ...allMapperFiles(count),
    'resources/application.yml': `spring.datasource.url: ${url}\nmybatis.mapper-locations: classpath:mapper/*.xml`,
    'src/main.js': main(
      "'function'",
      `const { BootApplication, MapperScan, runApplication } = require('beanbatis');
      class Application {}
      MapperScan('./mappers')(Application);
      BootApplication()(Application);
      return typeof (await runApplication(Application)).getBean(require('./mappers/mapper${count - 1}').Mapper${count - 1}).remove2;`,
    ),
  });

/** Reads and parses the same files, with the same parsers. It leaves the files' names in `wanted`. */
const PARSE_ALL = `const { readFileSync, readdirSync } = require('node:fs');
  const { parse } = require('@babel/parser');
  const { SaxesParser } = require('saxes');
  const files = ['resources', 'src'].flatMap((top) => readdirSync(top, { recursive: true }).map((name) => top + '/' + name));
  const wanted = files.filter((file) => /\\.(xml|d\\.ts)$/.test(file));
  for (const file of wanted) {
    const text = readFileSync(file, 'utf8');
    if (file.endsWith('.xml')) new SaxesParser().write(text).close();
    else parse(text, { sourceType: 'module', plugins: [['typescript', { dts: true }]] });
  }`;

export const parsing = (folder, count) =>
  write(folder, { ...allMapperFiles(count), 'src/main.js': main(count * 3, `${PARSE_ALL}\nreturn wanted.length;`) });

/** An application that has no mappers, but a database. It parses their files, keeps nothing, and loads their classes. */
export const parsingInApplication = (folder, count, url) =>
  write(folder, {
    ...allMapperFiles(count),
    'resources/application.yml': `spring.datasource.url: ${url}\nmybatis.mapper-locations: optional:classpath:none/*.xml`,
    'src/main.js': main(
      count * 3,
      `const { BootApplication, runApplication } = require('beanbatis');
      class Application {}
      BootApplication({ scan: [] })(Application);
      await runApplication(Application);
      ${PARSE_ALL}
      for (let n = 0; n < ${count}; n++) require('./mappers/mapper' + n);
      return wanted.length;`,
    ),
  });
