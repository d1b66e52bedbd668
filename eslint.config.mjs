import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// From the inside out. A folder imports only from the rows above its own, so folders form no cycle.
const LAYERS = [
  ['clinical'],
  ['platform/openapi', 'platform/text', 'platform/threads'],
  ['platform/config'],
  ['platform/database'],
  ['platform/http', 'platform/parsing'],
  ['events'],
  ['audit'],
  ['access', 'directory'],
  ['referrals'],
  ['attachments', 'staff'],
  ['imaging', 'letters', 'progress'],
  ['held-files', 'tracing'],
  ['follow-up', 'search', 'submission'],
  ['triage', 'worklists'],
  ['fhir'],
  ['delivery', 'packs'],
  ['oversight'],
  ['retention', 'web/shared'],
  ['api/fhir', 'api/pms', 'web/account', 'web/hospital', 'web/practice', 'web/referrer', 'web/region'],
  ['server'],
  ['demo'],
  ['cli'],
];

/** A relative import names a folder in full, or by its last part if it is from a folder beside it. */
function namesOf(other, from) {
  const [parent, name] = other.split('/');
  return name && from.startsWith(`${parent}/`) ? [other, name] : [other];
}

const importsPointInwards = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => {
    const outside = LAYERS.slice(depth)
      .flat()
      .filter((other) => other !== folder)
      .flatMap((other) => namesOf(other, folder));
    const pattern = { regex: `^(\\.\\./)+(${outside.join('|')})/`, message: 'Imports point inwards.' };
    return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Entities and DTOs are classes only to carry decorators. They have no methods, so a plain object serves.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-misused-spread': [
        'error',
        {
          allow: ['Attachment', 'AttachmentResponse', 'Client', 'Delivery', 'Progress', 'Referral', 'Service', 'Wait'],
        },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importsPointInwards,
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
);
