import {
  context,
  type MeterProvider,
  metrics,
  SpanKind,
  trace,
  type Tracer,
  type TracerProvider,
} from '@opentelemetry/api';
import { version } from '../../package.json';
import type { ObservedPool, Observer, TransactionTrace } from '../observer';
import type { Query, Trace } from '../query';
import type { TransactionDefinition } from '../transaction/definition';
import { serverAttributes, statementAttributes } from './attributes';
import { Meters } from './meters';
import { safely } from './safely';
import { StatementSpan, TransactionSpan } from './span-trace';

export const SCOPE = { name: 'beanbatis', version };

/** Turns what the pools and transactions tell into spans and metrics. */
export class TelemetryObserver implements Observer {
  /** While one of these is unset, the global provider serves, whichever that is at the time. */
  tracerProvider: TracerProvider | undefined;
  meterProvider: MeterProvider | undefined;
  #tracing: { readonly provider: TracerProvider; readonly tracer: Tracer } | undefined;
  #metering: { readonly provider: MeterProvider; readonly meters: Meters } | undefined;
  #isStarted = false;

  /** Begins to report the pools' counts, or goes over to a new provider with them. */
  start(): void {
    this.#isStarted = true;
    this.#meters();
  }

  stop(): void {
    this.#isStarted = false;
    this.#metering?.meters.stop();
    this.#metering = undefined;
  }

  statement(query: Query, pool: ObservedPool, within: TransactionTrace | undefined): Trace {
    const { name, common, ofSpan } = statementAttributes(query, pool);
    const options = { kind: SpanKind.CLIENT, attributes: ofSpan };
    const span = new StatementSpan(this.#tracer(), name, options, TransactionSpan.parentWithin(within), pool);
    span.onEnd = (elapsedMs, learnt) => this.#meters()?.statement(elapsedMs, { ...common, ...learnt });
    return span;
  }

  transaction(name: string, { isolation, readOnly }: TransactionDefinition, pool: ObservedPool): TransactionTrace {
    const attributes = {
      ...serverAttributes(pool),
      'beanbatis.transaction.name': name,
      'beanbatis.transaction.isolation': isolation,
      'beanbatis.transaction.read_only': readOnly,
    };
    return new TransactionSpan(this.#tracer(), `transaction ${name}`, { attributes }, context.active(), pool);
  }

  savepoint(name: string, pool: ObservedPool, within: TransactionTrace | undefined): TransactionTrace {
    const attributes = { ...serverAttributes(pool), 'beanbatis.transaction.name': name };
    const parent = TransactionSpan.parentWithin(within);
    return new TransactionSpan(this.#tracer(), `savepoint ${name}`, { attributes }, parent, pool);
  }

  timed(pool: ObservedPool, what: 'create' | 'wait' | 'use', elapsedMs: number): void {
    safely(() => this.#meters()?.timed(pool, what, elapsedMs));
  }

  timedOut(pool: ObservedPool): void {
    safely(() => this.#meters()?.timedOut(pool));
  }

  #tracer(): Tracer {
    const provider = this.tracerProvider ?? trace.getTracerProvider();
    if (this.#tracing?.provider !== provider) {
      this.#tracing = { provider, tracer: provider.getTracer(SCOPE.name, SCOPE.version) };
    }
    return this.#tracing.tracer;
  }

  /** There are none for a statement that ends after `stop`. */
  #meters(): Meters | undefined {
    if (!this.#isStarted) return undefined;
    const provider = this.meterProvider ?? metrics.getMeterProvider();
    if (this.#metering?.provider !== provider) {
      this.#metering?.meters.stop();
      this.#metering = { provider, meters: new Meters(provider.getMeter(SCOPE.name, SCOPE.version)) };
    }
    return this.#metering.meters;
  }
}
