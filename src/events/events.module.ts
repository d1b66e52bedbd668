import { type DynamicModule, Global, Module } from '@nestjs/common';
import { Database } from '../platform/database/database';
import type { ReferralEventListener } from './event-listener';
import { EventRecorder } from './event-recorder';

/** Lets every feature record events without knowing who listens. */
@Global()
@Module({})
export class EventsModule {
  static register(listeners: ReferralEventListener[]): DynamicModule {
    const recorder = {
      provide: EventRecorder,
      inject: [Database],
      useFactory: (database: Database) => new EventRecorder(database, listeners),
    };
    return { module: EventsModule, providers: [recorder], exports: [EventRecorder] };
  }
}
