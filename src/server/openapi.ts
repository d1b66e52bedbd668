import type { INestApplication } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { ADDITION_MARK } from '../platform/openapi/addition';
import { STANDARD_VERSION } from '../platform/openapi/version';

export const DOCS_PATH = '/docs';

const DESCRIPTION = `
A practice management system (PMS) posts a referral, opens the URL that comes back for the optometrist to complete it,
and polls its status. The hospital then reads it as FHIR.

This implements the Eyecare electronic Referral API standard ${STANDARD_VERSION}, which NHS England retired in 2025.
It is not an NHS product. What we add to the standard says so, and the operations, responses and fields that
are ours carry \`${ADDITION_MARK}\`.

The schemas show values in their clean form. Other forms with one meaning are read too, such as \`"+1.25"\` for a number
or a field name in another letter case. An ambiguous value is refused, and the answer names its field.

To try a request, press **Authorize** and give a key from \`eers keys create\`.
`
  .trim()
  .replace(/(?<=.)\n(?=.)/g, ' ');

export function describeApi(app: INestApplication, basePath = ''): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Eyecare electronic Referral Service')
    .setVersion(STANDARD_VERSION)
    .setDescription(DESCRIPTION)
    .setLicense('MIT', 'https://opensource.org/license/mit')
    // Relative, so that "Try it out" calls whichever host served the page.
    .addServer(basePath || '/', 'This service')
    .addTag('Referrals', 'For practice management systems.')
    .addTag('FHIR', 'For the providers that receive referrals.')
    .addSecurity('apikey', { type: 'apiKey', in: 'header', name: 'api-key' })
    .addSecurity('bearer', { type: 'http', scheme: 'bearer', description: 'A provider’s key, for FHIR only.' })
    .build();
  // The outline is spread first only to put the title before the paths.
  return { ...outline, ...SwaggerModule.createDocument(app, outline) };
}

export function serveDocs(app: NestFastifyApplication, basePath: string): void {
  // Swagger finds its scripts by whether the URL ends in a slash, which a query would hide.
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRequest', ({ raw }, _reply, done) => {
      if (raw.url?.startsWith(`${DOCS_PATH}/?`)) Object.assign(raw, { url: `${DOCS_PATH}/`, originalUrl: undefined });
      done();
    });
  SwaggerModule.setup(DOCS_PATH, app, () => describeApi(app, basePath), {
    customSiteTitle: 'Eyecare referral API',
    jsonDocumentUrl: 'openapi.json',
    yamlDocumentUrl: 'openapi.yaml',
    // The badge would send the document's address to an outside validator.
    swaggerOptions: { validatorUrl: null },
  });
}
