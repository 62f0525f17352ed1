// An application with the instrumentations of pg and mysql2 too. It prints what they have all recorded.
const { context, trace } = require('@opentelemetry/api');
const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
const { registerInstrumentations } = require('@opentelemetry/instrumentation');
const { MySQL2Instrumentation } = require('@opentelemetry/instrumentation-mysql2');
const { PgInstrumentation } = require('@opentelemetry/instrumentation-pg');
const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');
const { createDataSource, DataSourceTransactionManager, TransactionTemplate } = require('beanbatis');
const { BeanbatisInstrumentation } = require('beanbatis/opentelemetry');

const spans = [];
const processor = { onStart: (span) => spans.push(span), onEnd() {} };
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [processor] }));
registerInstrumentations({
  instrumentations: [new PgInstrumentation(), new MySQL2Instrumentation(), new BeanbatisInstrumentation()],
});

async function main(url) {
  const dataSource = createDataSource({ url });
  const template = new TransactionTemplate(new DataSourceTransactionManager(dataSource), { name: 'work' });
  await template.execute(() => dataSource.sql`select concat(${'s3cret'}, 'a') as text`);
  // MySQL will not prepare this one, so its value is written into the text.
  if (url.startsWith('mysql')) await dataSource.sql`execute immediate 'select ?' using ${'s3cret'}`;
  await dataSource.close();

  const own = await require('../support/connect').connect(url);
  await own.query('select 1 as own');
  await own.close();
  const described = spans.map(({ instrumentationScope, name, ended, attributes }) => ({
    scope: instrumentationScope.name,
    name,
    ended,
    text: attributes['db.query.text'] ?? attributes['db.statement'],
  }));
  console.log(JSON.stringify(described));
}

void main(process.argv[2]);
