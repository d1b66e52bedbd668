import { Module } from '@nestjs/common';
import { DirectoryModule } from '../../directory/directory.module';
import { FollowUpModule } from '../../follow-up/follow-up.module';
import { OversightModule } from '../../oversight/oversight.module';
import { WebSharedModule } from '../shared/web-shared.module';
import { RegionController } from './region.controller';
import { RegionPage } from './region.page';

/** The pages for the people who run a region's service. */
@Module({
  imports: [WebSharedModule, DirectoryModule, FollowUpModule, OversightModule],
  controllers: [RegionController],
  providers: [RegionPage],
})
export class RegionModule {}
