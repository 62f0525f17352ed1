import { BootApplication, MapperScan, runApplication } from 'beanbatis';
import { Tour } from './tour';

@BootApplication()
@MapperScan('./mappers')
class Shop {}

async function main(): Promise<void> {
  const context = await runApplication(Shop);
  try {
    await context.getBean(Tour).show();
  } finally {
    await context.close();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
