import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ApiKeys } from '../access/api-keys';
import { BrowserSessions } from '../access/browser-sessions';
import { KeyCheck } from '../access/key-check';
import { RateLimit } from '../access/rate-limit';
import { ReferralLinks } from '../access/referral-links';
import { Webhooks } from '../access/webhooks';
import { Audit } from '../audit/audit';
import { AfterwardsController } from '../completion/afterwards.controller';
import { Assets } from '../completion/assets';
import { AssetsController } from '../completion/assets.controller';
import { AttachmentPagesController } from '../completion/attachment-pages.controller';
import { Attention } from '../completion/attention';
import { ChangeController } from '../completion/change.controller';
import { CompletionController } from '../completion/completion.controller';
import { IdleTyping } from '../completion/idle-typing';
import { IdleController } from '../completion/idle.controller';
import { LinkController } from '../completion/link.controller';
import { PageErrorFilter } from '../completion/page-error.filter';
import { Pages } from '../completion/pages';
import { ReferralPage } from '../completion/referral-page';
import { SignIn } from '../completion/sign-in';
import { Settings } from '../config/settings';
import { Vault } from '../config/vault';
import { Database } from '../database/database';
import { Authorisation } from '../delivery/authorisation';
import { BarsApi } from '../delivery/bars/api';
import { BarsCourier } from '../delivery/bars/bars.courier';
import { HospitalCourier } from '../delivery/hospital.courier';
import { HttpClient } from '../delivery/http-client';
import { Outbox } from '../delivery/outbox';
import { FhirClient } from '../delivery/push/fhir-client';
import { PushCourier } from '../delivery/push/push.courier';
import { WebhookCourier } from '../delivery/webhook.courier';
import { Worker } from '../delivery/worker';
import { Directory } from '../directory/directory';
import { ErsCodes } from '../directory/ers-codes';
import { Registers } from '../directory/registers';
import { LetterPress } from '../documents/letter-press';
import { Letters } from '../documents/letters';
import { Uploads } from '../documents/uploads';
import { ErsPackController } from '../fhir/ers/pack.controller';
import { ErsPacks } from '../fhir/ers/packs';
import { FhirController } from '../fhir/fhir.controller';
import { PublishedController } from '../fhir/published.controller';
import { RepliesController } from '../fhir/replies/replies.controller';
import { FhirResources } from '../fhir/resources';
import { Search } from '../fhir/search/search';
import { Stu3MetadataController } from '../fhir/stu3/metadata.controller';
import { Stu3Resources } from '../fhir/stu3/resources';
import { Stu3Controller } from '../fhir/stu3/stu3.controller';
import { Log } from '../http/log';
import { ApiErrorFilter } from '../intake/api-error.filter';
import { AttachmentsController } from '../intake/attachments.controller';
import { ReferralsController } from '../intake/referrals.controller';
import { Attachments } from '../referrals/attachments';
import { Corrections } from '../referrals/corrections';
import { Duplicates } from '../referrals/duplicates';
import { Endings } from '../referrals/endings';
import { Overdue } from '../referrals/outbox/overdue';
import { Dossiers } from '../referrals/progress/dossiers';
import { ProviderReplies } from '../referrals/progress/provider-replies';
import { SecondThoughts } from '../referrals/progress/second-thoughts';
import { Referrals } from '../referrals/referrals';
import { RegisterChecks } from '../referrals/register-checks';
import { ServicesOnOffer } from '../referrals/services-on-offer';
import { UnsavedForms } from '../referrals/unsaved-forms';
import { HealthController } from './health.controller';
import { HomeController } from './home.controller';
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
