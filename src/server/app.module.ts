import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { FhirApiModule } from '../api/fhir/fhir-api.module';
import { PmsApiModule } from '../api/pms/pms-api.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { EventsModule } from '../events/events.module';
import type { Settings } from '../platform/config/settings';
import type { Database } from '../platform/database/database';
import { PlatformModule } from '../platform/platform.module';
import { ReferrerModule } from '../web/referrer/referrer.module';
import { WebSharedModule } from '../web/shared/web-shared.module';
import { EVENT_LISTENERS } from './event-listeners';
import { MonitoringModule } from './monitoring.module';
import { NoRouteFilter } from './no-route.filter';

/** The edges of the service. Each imports the features that it uses. */
@Module({
  imports: [
    EventsModule.register(EVENT_LISTENERS),
    PmsApiModule,
    FhirApiModule,
    WebSharedModule,
    ReferrerModule,
    DeliveryModule,
    MonitoringModule,
  ],
  providers: [{ provide: APP_FILTER, useClass: NoRouteFilter }],
})
export class AppModule {
  /** Only a preview, which builds no providers, can do without a database. */
  static using(settings: Settings, database: Database | null): DynamicModule {
    return { module: AppModule, imports: [PlatformModule.register(settings, database)] };
  }
}
