import { Module } from '@nestjs/common';
import { DirectoryService } from './directory.service';
import { ErsCodeService } from './ers-code.service';
import { RegisterService } from './register.service';

/** The services that take referrals, and the registers of practices and clinicians. */
@Module({
  providers: [DirectoryService, RegisterService, ErsCodeService],
  exports: [DirectoryService, RegisterService, ErsCodeService],
})
export class DirectoryModule {}
