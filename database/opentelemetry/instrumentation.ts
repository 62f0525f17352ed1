import { type MeterProvider, metrics, trace, type TracerProvider } from '@opentelemetry/api';
import { observation } from '../observer';
import { SCOPE, TelemetryObserver } from './telemetry-observer';

/** Of several that are enabled, only the last reports, so that no span is doubled. */
const enabled = new Set<TelemetryObserver>();

function handOver(): void {
  const last = [...enabled].at(-1);
  for (const other of enabled) if (other !== last) other.stop();
  last?.start();
  observation.observer = last;
}

/**
 * Records a span for each statement and transaction, and the metrics of statements and pools. Give it to
 * `registerInstrumentations` or `NodeSDK`. It patches no module, so it can be made at any time.
 */
export class BeanbatisInstrumentation {
  readonly instrumentationName: string = SCOPE.name;
  readonly instrumentationVersion: string = SCOPE.version;
  readonly #observer = new TelemetryObserver();

  /** With `enabled: false`, it records nothing until it is registered or enabled. */
  constructor(config: { enabled?: boolean } = {}) {
    if (config.enabled ?? true) this.enable();
  }

  enable(): void {
    enabled.add(this.#observer);
    handOver();
  }

  /** The spans that have begun still end. */
  disable(): void {
    this.#observer.stop();
    if (enabled.delete(this.#observer)) handOver();
  }

  setTracerProvider(provider: TracerProvider): void {
    this.#observer.tracerProvider = provider === trace.getTracerProvider() ? undefined : provider;
  }

  setMeterProvider(provider: MeterProvider): void {
    // `registerInstrumentations` passes the global one, which does nothing until the SDK replaces it.
    this.#observer.meterProvider = provider === metrics.getMeterProvider() ? undefined : provider;
    if (observation.observer === this.#observer) this.#observer.start();
  }

  getConfig(): { enabled?: boolean } {
    return { enabled: enabled.has(this.#observer) };
  }

  setConfig(config: { enabled?: boolean }): void {
    if (config.enabled === true) this.enable();
    if (config.enabled === false) this.disable();
  }
}
