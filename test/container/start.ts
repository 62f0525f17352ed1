import { type ApplicationContext, BootApplication, configureLogging, Import, type LogRecord } from 'beanbatis';
import { runTestApplication, type TestApplicationOptions } from 'beanbatis/testing';

const open: ApplicationContext[] = [];

afterEach(async () => {
  for (const context of open.splice(0)) await context.close().catch(() => undefined);
  configureLogging({ write: null });
});

/** Starts an application of just these classes and modules. It is closed after the test. */
export async function start(
  imports: Parameters<typeof Import>,
  options: TestApplicationOptions = {},
): Promise<ApplicationContext> {
  @BootApplication({ scan: [] })
  @Import(...imports)
  class App {}

  const context = await runTestApplication(App, options);
  open.push(context);
  return context;
}

/** The error that a start fails with. */
export function failureOf(...args: Parameters<typeof start>): Promise<Error & { code: string }> {
  return start(...args).then(
    () => Promise.reject(new Error('The application started.')),
    (error) => error,
  );
}

/** Collects the log for the rest of the test. */
export function captureLog(): LogRecord[] {
  const records: LogRecord[] = [];
  configureLogging({ write: (record) => records.push(record) });
  return records;
}

export const tick = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
