import { context } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { registerInstrumentations } from '@opentelemetry/instrumentation';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { BeanbatisInstrumentation } from 'beanbatis/opentelemetry';

class OnDemandReader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

/** The real SDK, which keeps what it records in memory. */
export class Sdk {
  readonly #exporter = new InMemorySpanExporter();
  readonly #reader = new OnDemandReader();
  /** The spans that have begun and not ended. */
  readonly unended = new Set();
  readonly tracerProvider = new BasicTracerProvider({
    spanProcessors: [
      new SimpleSpanProcessor(this.#exporter),
      {
        onStart: (span) => void this.unended.add(span),
        onEnd: (span) => void this.unended.delete(span),
        async forceFlush() {},
        async shutdown() {},
      },
    ],
  });
  readonly meterProvider = new MeterProvider({ readers: [this.#reader] });

  get spans() {
    return this.#exporter.getFinishedSpans();
  }

  /** For each span, the names from the root down to it. They are in the order in which the spans ended. */
  get paths() {
    const byId = new Map(this.spans.map((span) => [span.spanContext().spanId, span]));
    const pathOf = ({ name, parentSpanContext: parent }) =>
      parent ? `${pathOf(byId.get(parent.spanId))} > ${name}` : name;
    return this.spans.map(pathOf);
  }

  /** Runs `work` in a span of the application's. */
  span<T>(name: string, work: () => Promise<T>) {
    return this.tracerProvider.getTracer('app').startActiveSpan(name, (span) => work().finally(() => span.end()));
  }

  /** The data points of each metric, by its name. */
  async metrics() {
    const { resourceMetrics } = await this.#reader.collect();
    const all = resourceMetrics.scopeMetrics.flatMap(({ metrics }) => metrics);
    return Object.fromEntries(all.map(({ descriptor, dataPoints }) => [descriptor.name, dataPoints]));
  }
}

/** Gives each test an SDK of its own, with the instrumentation registered. No test may leave a span open. */
export function useSdk() {
  let sdk: Sdk;
  let unregister: () => void;
  beforeAll(() => void context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
  afterAll(() => context.disable());
  beforeEach(() => {
    sdk = new Sdk();
    const { tracerProvider, meterProvider } = sdk;
    const instrumentations = [new BeanbatisInstrumentation()];
    unregister = registerInstrumentations({ instrumentations, tracerProvider, meterProvider });
  });
  afterEach(() => {
    unregister();
    expect(sdk.unended.size).toBe(0);
  });
  return () => sdk;
}
