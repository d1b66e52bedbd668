import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { KeyCheck } from '../access/api-key.authenticator';
import { ApiKeys } from '../access/api-key.service';
import { BrowserSessions } from '../access/browser-session.service';
import { RateLimit } from '../access/rate-limiter';
import { ReferralLinks } from '../access/referral-link.service';
import { Webhooks } from '../access/webhook-settings.service';
import { ErsPackController } from '../api/fhir/ers/ers-pack.controller';
import { ErsPacks } from '../api/fhir/ers/ers-pack.service';
import { FhirController } from '../api/fhir/fhir-read.controller';
import { FhirResources } from '../api/fhir/fhir-read.service';
import { PublishedController } from '../api/fhir/metadata.controller';
import { Search } from '../api/fhir/search/fhir-search.service';
import { Stu3MetadataController } from '../api/fhir/stu3/stu3-metadata.controller';
import { Stu3Controller } from '../api/fhir/stu3/stu3.controller';
import { Stu3Resources } from '../api/fhir/stu3/stu3.service';
import { RepliesController } from '../api/fhir/writes/fhir-write.controller';
import { ApiErrorFilter } from '../api/pms/api-error.filter';
import { AttachmentsController } from '../api/pms/attachments.controller';
import { ReferralsController } from '../api/pms/referrals.controller';
import { Attachments } from '../attachments/attachment.service';
import { Uploads } from '../attachments/upload.service';
import { Audit } from '../audit/audit.service';
import { BarsCourier } from '../delivery/bars/bars.channel';
import { BarsApi } from '../delivery/bars/bars.client';
import { Worker } from '../delivery/delivery.worker';
import { HospitalCourier } from '../delivery/hospital.channel';
import { HttpClient } from '../delivery/http-client';
import { Authorisation } from '../delivery/outbound-auth.service';
import { Outbox } from '../delivery/outbox/outbox.service';
import { FhirClient } from '../delivery/push/fhir-client';
import { PushCourier } from '../delivery/push/push.channel';
import { WebhookCourier } from '../delivery/webhooks/webhook.channel';
import { Directory } from '../directory/directory.service';
import { ErsCodes } from '../directory/ers-code.service';
import { Registers } from '../directory/register.service';
import { Overdue } from '../follow-up/overdue.service';
import { LetterPress } from '../letters/letter-renderer';
import { Letters } from '../letters/letter.service';
import { Settings } from '../platform/config/settings';
import { Vault } from '../platform/config/vault';
import { Database } from '../platform/database/database';
import { Log } from '../platform/http/log';
import { Dossiers } from '../progress/sent-referral.service';
import { Corrections } from '../referrals/correction.service';
import { Referrals } from '../referrals/referral.service';
import { RegisterChecks } from '../referrals/register-check.service';
import { UnsavedForms } from '../referrals/unsaved-form.service';
import { Duplicates } from '../submission/duplicate.service';
import { ServicesOnOffer } from '../submission/eligible-services.service';
import { Endings } from '../submission/submission.service';
import { SecondThoughts } from '../submission/withdrawal.service';
import { ProviderReplies } from '../triage/triage.service';
import { Attention } from '../web/referrer/advice-view';
import { AttachmentPagesController } from '../web/referrer/attachments.controller';
import { ChangeController } from '../web/referrer/change.controller';
import { IdleController } from '../web/referrer/idle.controller';
import { IdleTyping } from '../web/referrer/idle.service';
import { LinkController } from '../web/referrer/link.controller';
import { CompletionController } from '../web/referrer/referral.controller';
import { ReferralPage } from '../web/referrer/referral.page';
import { AfterwardsController } from '../web/referrer/sent-referral.controller';
import { SignIn } from '../web/referrer/session-cookie';
import { Assets } from '../web/shared/assets';
import { AssetsController } from '../web/shared/assets.controller';
import { HomeController } from '../web/shared/home.controller';
import { PageErrorFilter } from '../web/shared/page-error.filter';
import { Pages } from '../web/shared/page-renderer';
import { HealthController } from './health.controller';
import { Metrics } from './metrics';
import { MetricsController } from './metrics.controller';
import { NoRouteFilter } from './no-route.filter';

@Module({
  controllers: [
    ReferralsController,
    AttachmentsController,
    LinkController,
    CompletionController,
    ChangeController,
    AttachmentPagesController,
    AfterwardsController,
    IdleController,
    AssetsController,
    PublishedController,
    FhirController,
    RepliesController,
    Stu3MetadataController,
    Stu3Controller,
    ErsPackController,
    HomeController,
    HealthController,
    MetricsController,
  ],
  providers: [
    Log,
    Vault,
    Audit,
    Metrics,
    ApiKeys,
    KeyCheck,
    Webhooks,
    RateLimit,
    ReferralLinks,
    BrowserSessions,
    Directory,
    ErsCodes,
    Registers,
    Letters,
    LetterPress,
    Uploads,
    Referrals,
    RegisterChecks,
    ServicesOnOffer,
    Duplicates,
    Attachments,
    Corrections,
    Endings,
    Dossiers,
    ProviderReplies,
    SecondThoughts,
    UnsavedForms,
    Assets,
    Pages,
    IdleTyping,
    SignIn,
    Attention,
    ReferralPage,
    FhirResources,
    Search,
    Stu3Resources,
    ErsPacks,
    Overdue,
    Outbox,
    HttpClient,
    Authorisation,
    HospitalCourier,
    FhirClient,
    PushCourier,
    BarsApi,
    BarsCourier,
    WebhookCourier,
    Worker,
    ApiErrorFilter,
    PageErrorFilter,
    { provide: APP_FILTER, useClass: NoRouteFilter },
  ],
})
export class AppModule {
  /** Only a preview, which builds no providers, can do without a database. */
  static using(settings: Settings, database: Database | null): DynamicModule {
    const providers = [
      { provide: Settings, useValue: settings },
      { provide: Database, useValue: database },
    ];
    return { module: AppModule, providers };
  }
}
