import { Controller, Get } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { type HttpResult, ReturnsHttpResult } from '../../platform/http/http-result';
import { PageRenderer } from './page-renderer';

@Controller()
@ApiExcludeController()
export class HomeController {
  constructor(private readonly pages: PageRenderer) {}

  @Get()
  @ReturnsHttpResult()
  home(): HttpResult {
    return this.pages.render('home', {});
  }
}
