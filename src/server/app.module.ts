import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ApiKeyAuthenticator } from '../access/api-key.authenticator';
import { ApiKeyService } from '../access/api-key.service';
import { BrowserSessionService } from '../access/browser-session.service';
import { RateLimiter } from '../access/rate-limiter';
import { ReferralLinkService } from '../access/referral-link.service';
import { WebhookSettingsService } from '../access/webhook-settings.service';
import { ErsPackController } from '../api/fhir/ers/ers-pack.controller';
import { ErsPackService } from '../api/fhir/ers/ers-pack.service';
import { FhirReadController } from '../api/fhir/fhir-read.controller';
import { FhirReadService } from '../api/fhir/fhir-read.service';
import { MetadataController } from '../api/fhir/metadata.controller';
import { FhirSearchService } from '../api/fhir/search/fhir-search.service';
import { Stu3MetadataController } from '../api/fhir/stu3/stu3-metadata.controller';
import { Stu3Controller } from '../api/fhir/stu3/stu3.controller';
import { Stu3Service } from '../api/fhir/stu3/stu3.service';
import { FhirWriteController } from '../api/fhir/writes/fhir-write.controller';
import { ApiErrorFilter } from '../api/pms/api-error.filter';
import { AttachmentsController } from '../api/pms/attachments.controller';
import { ReferralsController } from '../api/pms/referrals.controller';
import { AttachmentService } from '../attachments/attachment.service';
import { UploadService } from '../attachments/upload.service';
import { AuditService } from '../audit/audit.service';
import { BarsChannel } from '../delivery/bars/bars.channel';
import { BarsClient } from '../delivery/bars/bars.client';
import { DeliveryWorker } from '../delivery/delivery.worker';
import { HospitalChannel } from '../delivery/hospital.channel';
import { HttpClient } from '../delivery/http-client';
import { OutboundAuthService } from '../delivery/outbound-auth.service';
import { OutboxService } from '../delivery/outbox/outbox.service';
import { FhirClient } from '../delivery/push/fhir-client';
import { PushChannel } from '../delivery/push/push.channel';
import { WebhookChannel } from '../delivery/webhooks/webhook.channel';
import { DirectoryService } from '../directory/directory.service';
import { ErsCodeService } from '../directory/ers-code.service';
import { RegisterService } from '../directory/register.service';
import { OverdueService } from '../follow-up/overdue.service';
import { LetterRenderer } from '../letters/letter-renderer';
import { LetterService } from '../letters/letter.service';
import { Settings } from '../platform/config/settings';
import { Vault } from '../platform/config/vault';
import { Database } from '../platform/database/database';
import { Log } from '../platform/http/log';
import { SentReferralService } from '../progress/sent-referral.service';
import { CorrectionService } from '../referrals/correction.service';
import { ReferralService } from '../referrals/referral.service';
import { RegisterCheckService } from '../referrals/register-check.service';
import { UnsavedFormService } from '../referrals/unsaved-form.service';
import { DuplicateService } from '../submission/duplicate.service';
import { EligibleServicesService } from '../submission/eligible-services.service';
import { SubmissionService } from '../submission/submission.service';
import { WithdrawalService } from '../submission/withdrawal.service';
import { TriageService } from '../triage/triage.service';
import { AdviceView } from '../web/referrer/advice-view';
import { AttachmentPagesController } from '../web/referrer/attachments.controller';
import { ChangeController } from '../web/referrer/change.controller';
import { IdleController } from '../web/referrer/idle.controller';
import { IdleService } from '../web/referrer/idle.service';
import { LinkController } from '../web/referrer/link.controller';
import { ReferralController } from '../web/referrer/referral.controller';
import { ReferralPage } from '../web/referrer/referral.page';
import { SentReferralController } from '../web/referrer/sent-referral.controller';
import { SessionCookie } from '../web/referrer/session-cookie';
import { Assets } from '../web/shared/assets';
import { AssetsController } from '../web/shared/assets.controller';
import { HomeController } from '../web/shared/home.controller';
import { PageErrorFilter } from '../web/shared/page-error.filter';
import { PageRenderer } from '../web/shared/page-renderer';
import { HealthController } from './health.controller';
import { Metrics } from './metrics';
import { MetricsController } from './metrics.controller';
import { NoRouteFilter } from './no-route.filter';

@Module({
  controllers: [
    ReferralsController,
    AttachmentsController,
    LinkController,
    ReferralController,
    ChangeController,
    AttachmentPagesController,
    SentReferralController,
    IdleController,
    AssetsController,
    MetadataController,
    FhirReadController,
    FhirWriteController,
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
    AuditService,
    Metrics,
    ApiKeyService,
    ApiKeyAuthenticator,
    WebhookSettingsService,
    RateLimiter,
    ReferralLinkService,
    BrowserSessionService,
    DirectoryService,
    ErsCodeService,
    RegisterService,
    LetterService,
    LetterRenderer,
    UploadService,
    ReferralService,
    RegisterCheckService,
    EligibleServicesService,
    DuplicateService,
    AttachmentService,
    CorrectionService,
    SubmissionService,
    SentReferralService,
    TriageService,
    WithdrawalService,
    UnsavedFormService,
    Assets,
    PageRenderer,
    IdleService,
    SessionCookie,
    AdviceView,
    ReferralPage,
    FhirReadService,
    FhirSearchService,
    Stu3Service,
    ErsPackService,
    OverdueService,
    OutboxService,
    HttpClient,
    OutboundAuthService,
    HospitalChannel,
    FhirClient,
    PushChannel,
    BarsClient,
    BarsChannel,
    WebhookChannel,
    DeliveryWorker,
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
