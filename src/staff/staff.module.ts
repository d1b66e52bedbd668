import { Module } from '@nestjs/common';
import { InvitationService } from './invitation.service';
import { OidcService } from './oidc.service';
import { SignInLimiter } from './sign-in-limiter';
import { SignInService } from './sign-in.service';
import { StaffSessionService } from './staff-session.service';
import { StaffService } from './staff.service';

/** Staff accounts, and the ways in which a person becomes a principal. */
@Module({
  providers: [StaffService, InvitationService, SignInService, SignInLimiter, StaffSessionService, OidcService],
  exports: [StaffService, InvitationService, SignInService, StaffSessionService, OidcService],
})
export class StaffModule {}
