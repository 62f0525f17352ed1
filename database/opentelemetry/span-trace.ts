import {
  type Attributes,
  type Context,
  context,
  createContextKey,
  INVALID_SPAN_CONTEXT,
  type Span,
  type SpanOptions,
  SpanStatusCode,
  trace,
  type Tracer,
} from '@opentelemetry/api';
import type { ObservedPool, TransactionTrace } from '../observer';
import type { Server, Trace } from '../query';
import type { TransactionOutcome } from '../transaction/definition';
import { addressAttributes, classNameOf, errorAttributes, serverAttributes, systemAttributes } from './attributes';
import { safely } from './safely';

/** Holds the innermost transaction whose span is an ancestor of the active one. */
const TRANSACTION = createContextKey('beanbatis transaction');

/** One span, from its start to its end. */
export class SpanTrace implements Trace {
  protected readonly span: Span;
  protected context: Context;
  /** Set only where the URL has several hosts. */
  protected server: Server | undefined;
  /** Set once it has failed. */
  protected failure: Attributes | undefined;
  protected readonly pool: ObservedPool;

  constructor(tracer: Tracer, name: string, options: SpanOptions, parent: Context, pool: ObservedPool) {
    this.span = safely(() => tracer.startSpan(name, options, parent)) ?? trace.wrapSpanContext(INVALID_SPAN_CONTEXT);
    this.context = trace.setSpan(parent, this.span);
    this.pool = pool;
  }

  run<T>(work: () => T): T {
    return context.with(this.context, work);
  }

  servedBy(server: Server | undefined): void {
    if (!server || server === this.server) return;
    this.server = server;
    this.span.setAttributes(addressAttributes(server));
  }

  fail(error: unknown): void {
    safely(() => {
      this.failure = errorAttributes(error, this.pool);
      this.span.setAttributes(this.failure).setStatus({ code: SpanStatusCode.ERROR, message: classNameOf(error) });
    });
  }

  end(): void {
    safely(() => this.span.end());
  }
}

export class StatementSpan extends SpanTrace {
  /** Gets the time that it took, and the attributes that were not known at its start. */
  onEnd: ((elapsedMs: number, learnt: Attributes) => void) | undefined;
  readonly #startedAt = performance.now();

  override end(): void {
    const elapsedMs = performance.now() - this.#startedAt;
    // A pool's first statement has begun before the server said what it is.
    const system = systemAttributes(this.pool);
    this.span.setAttributes(system);
    super.end();
    const address = this.server && addressAttributes(this.server);
    safely(() => this.onEnd?.(elapsedMs, { ...system, ...address, ...this.failure }));
  }
}

export class TransactionSpan extends SpanTrace implements TransactionTrace {
  constructor(...args: ConstructorParameters<typeof SpanTrace>) {
    super(...args);
    this.context = this.context.setValue(TRANSACTION, this);
  }

  /**
   * The parent for what runs in a transaction. The caller may have begun a span of its own within it. But the
   * transaction of an `SqlSession` is not around its caller at all.
   */
  static parentWithin(within: TransactionTrace | undefined): Context {
    const active = context.active();
    if (!(within instanceof TransactionSpan) || active.getValue(TRANSACTION) === within) return active;
    return trace.setSpan(active, within.span).setValue(TRANSACTION, within);
  }

  began(pool: ObservedPool): void {
    this.span.setAttributes(serverAttributes(pool));
  }

  override end(outcome?: TransactionOutcome, error?: unknown): void {
    // A savepoint that is abandoned while it is being set ends from both sides.
    if (!this.span.isRecording()) return;
    if (outcome) this.span.setAttribute('beanbatis.transaction.outcome', outcome);
    if (error) this.fail(error);
    super.end();
  }
}
