import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// From the inside out. A folder imports only from the rows above its own, so folders form no cycle.
const RINGS = [
  ['clinical', 'standard', 'text', 'threads'],
  ['config'],
  ['database'],
  ['audit', 'http', 'reading'],
  ['access', 'directory', 'documents'],
  ['referrals'],
  ['completion', 'fhir', 'intake', 'records'],
  ['delivery'],
  ['server'],
  ['cli'],
];

const importsPointInwards = RINGS.flatMap((ring, depth) =>
  ring.map((folder) => {
    const outside = RINGS.slice(depth)
      .flat()
      .filter((other) => other !== folder);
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
        { allow: ['Attachment', 'AttachmentResponse', 'Client', 'Delivery', 'Progress', 'Referral', 'Service'] },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importsPointInwards,
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
);
