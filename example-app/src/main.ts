import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { database } from './com/example/database/Database.js';
import { SchemaRepository } from './com/example/repository/SchemaRepository.js';
import { createApp } from './com/example/web/app.js';

const HOST = '127.0.0.1';

async function main(): Promise<void> {
  await new SchemaRepository(database).createIfMissing();
  const server = createApp().listen(Number(process.env.PORT || 3000), HOST);
  await once(server, 'listening');
  // A parent process can also end the shop by closing its channel, since Windows has no signal to catch.
  for (const event of ['SIGINT', 'SIGTERM', 'disconnect']) process.once(event, () => server.close());
  process.channel?.unref();
  console.log(`The shop is open at http://${HOST}:${(server.address() as AddressInfo).port}`);

  await once(server, 'close');
  console.log('The shop is closed');
}

main()
  .finally(() => database.close())
  .catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
