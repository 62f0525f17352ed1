import { runApplication } from 'beanbatis';
import { HelpDesk } from './help-desk';
import { WebServer } from './web/web-server';

// It serves until SIGTERM or SIGINT closes the context.
async function main(): Promise<void> {
  const context = await runApplication(HelpDesk);
  try {
    console.log(`Listening on ${await context.getBean(WebServer).listen()}`);
  } catch (error) {
    await context.close();
    throw error;
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
