import { DataSource } from 'typeorm';
import type { Engine, Entities } from './engine';
import { MIGRATIONS } from './migrations';

const CONNECT_TIMEOUT_MS = 5000;

export async function openPostgres(url: string, entities: Entities): Promise<Engine> {
  const source = await new DataSource({
    type: 'postgres',
    url,
    entities,
    migrations: MIGRATIONS,
    applicationName: 'eers',
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
  }).initialize();

  return {
    reader: source.manager,
    transact: (work) => source.transaction(work),
    close: () => source.destroy(),
  };
}
