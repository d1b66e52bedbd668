import { Module } from '@nestjs/common';
import { ApiKeyAuthenticator } from './api-key.authenticator';
import { ApiKeyService } from './api-key.service';
import { BrowserSessionService } from './browser-session.service';
import { RateLimiter } from './rate-limiter';
import { ReferralLinkService } from './referral-link.service';
import { WebhookSettingsService } from './webhook-settings.service';

/** API keys, links and sessions: the ways in which a caller becomes a principal. */
@Module({
  providers: [
    ApiKeyService,
    ApiKeyAuthenticator,
    RateLimiter,
    ReferralLinkService,
    BrowserSessionService,
    WebhookSettingsService,
  ],
  exports: [ApiKeyService, ApiKeyAuthenticator, ReferralLinkService, BrowserSessionService, WebhookSettingsService],
})
export class AccessModule {}
