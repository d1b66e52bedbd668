import { Module } from '@nestjs/common';
import { Assets } from './assets';
import { AssetsController } from './assets.controller';
import { HomeController } from './home.controller';
import { PageErrorFilter } from './page-error.filter';
import { PageRenderer } from './page-renderer';

/** What every page needs: the renderer, the assets and the error pages. */
@Module({
  controllers: [HomeController, AssetsController],
  providers: [Assets, PageRenderer, PageErrorFilter],
  exports: [PageRenderer, PageErrorFilter],
})
export class WebSharedModule {}
