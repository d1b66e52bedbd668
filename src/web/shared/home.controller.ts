import { Controller, Get, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { PageRenderer } from './page-renderer';

@Controller()
@ApiExcludeController()
export class HomeController {
  constructor(private readonly pages: PageRenderer) {}

  @Get()
  home(@Res() reply: FastifyReply): void {
    this.pages.send(reply, 'home', {});
  }
}
