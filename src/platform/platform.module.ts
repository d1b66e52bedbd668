import { type DynamicModule, Global, Module } from '@nestjs/common';
import { Settings } from './config/settings';
import { Vault } from './config/vault';
import { Database } from './database/database';
import { Log } from './http/log';

/** What every module may use: the settings, the database, the log and the vault. */
@Global()
@Module({ providers: [Log, Vault], exports: [Log, Vault] })
export class PlatformModule {
  static register(settings: Settings, database: Database | null): DynamicModule {
    const providers = [
      { provide: Settings, useValue: settings },
      { provide: Database, useValue: database },
    ];
    return { module: PlatformModule, providers, exports: [Settings, Database] };
  }
}
