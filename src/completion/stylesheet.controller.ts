import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Header } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { DESIGN_SYSTEM } from './pages';

// In the order that they cascade.
const SHEETS = ['frame', 'notices', 'summary', 'forms'];

@Controller()
@ApiExcludeController()
export class StylesheetController {
  // Frutiger is licensed to NHS bodies alone and loads from an NHS host, so its rules go and Arial stands in.
  private readonly css =
    readFileSync(join(DESIGN_SYSTEM, 'nhsuk', 'nhsuk-frontend.min.css'), 'utf8').replace(
      /@font-face\{[^}]*\}|\/\*# sourceMappingURL.*/g,
      '',
    ) + SHEETS.map((name) => readFileSync(join(__dirname, 'styles', `${name}.css`), 'utf8')).join('');

  @Get('assets/eers.css')
  @Header('Content-Type', 'text/css; charset=utf-8')
  @Header('Cache-Control', 'public, max-age=3600')
  stylesheet(): string {
    return this.css;
  }
}
