import { metrics, NodeSDK, tracing } from '@opentelemetry/sdk-node';
import { BeanbatisInstrumentation } from 'beanbatis/opentelemetry';

// Nothing is detected and nothing is sent: all stays in this process.
for (const signal of ['TRACES', 'METRICS', 'LOGS']) process.env[`OTEL_${signal}_EXPORTER`] = 'none';

export const spanExporter = new tracing.InMemorySpanExporter();
export const metricExporter = new metrics.InMemoryMetricExporter(metrics.AggregationTemporality.CUMULATIVE);

export const sdk = new NodeSDK({
  autoDetectResources: false,
  spanProcessors: [new tracing.SimpleSpanProcessor(spanExporter)],
  metricReaders: [new metrics.PeriodicExportingMetricReader({ exporter: metricExporter })],
  logRecordProcessors: [],
  instrumentations: [new BeanbatisInstrumentation({ enabled: false })],
});
