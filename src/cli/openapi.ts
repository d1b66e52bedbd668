import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { stringify } from 'yaml';
import { Settings } from '../platform/config/settings';
import { AppModule } from '../server/app.module';
import { describeApi } from '../server/openapi';

export async function printOpenApi(): Promise<void> {
  const app = await NestFactory.create(AppModule.using(new Settings({}), null), new FastifyAdapter(), {
    preview: true,
    logger: false,
    abortOnError: false,
  });
  const yaml = stringify(describeApi(app), { aliasDuplicateObjects: false, lineWidth: 120, version: '1.1' });
  process.stdout.write(`# Generated from the code by \`npm run openapi\`. Do not edit.\n${yaml}`);
}
