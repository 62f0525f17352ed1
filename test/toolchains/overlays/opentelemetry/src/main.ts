import assert from 'node:assert/strict';
import { trace } from '@opentelemetry/api';
import { runApplication } from 'beanbatis';
import { check } from './check.js';
import { Library } from './library.js';
import { metricExporter, sdk, spanExporter } from './telemetry.js';

const context = await runApplication(Library);
// The application is running, and has a connection, before the SDK starts.
sdk.start();
await trace.getTracer('library').startActiveSpan('request', (span) => check(context).finally(() => span.end()));
const spans = [...spanExporter.getFinishedSpans()];
await sdk.shutdown();
await context.close();

const paths = spans.map((span) => {
  const parent = spans.find((other) => other.spanContext().spanId === span.parentSpanContext?.spanId);
  return `${parent?.name} > ${span.name}`;
});
assert.ok(paths.includes('request > INSERT book'), paths.join('\n'));
assert.ok(paths.includes('request > transaction LendingService.lend'));
assert.ok(paths.includes('transaction LendingService.lend > INSERT loan'));
assert.ok(spans.some(({ attributes }) => attributes['db.response.status_code'] === '1062'));
assert.doesNotMatch(JSON.stringify(spans.map(({ attributes, status }) => [attributes, status])), /Emma|9780000000002/);

const scopes = metricExporter.getMetrics().flatMap(({ scopeMetrics }) => scopeMetrics);
const names = scopes.flatMap(({ metrics }) => metrics.map(({ descriptor }) => descriptor.name));
assert.ok(
  names.includes('db.client.operation.duration') && names.includes('db.client.connection.count'),
  String(names),
);
