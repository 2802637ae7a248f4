import { defineSubcommand } from '../subcommand.js';

export const diff = defineSubcommand({
  name: 'diff',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
