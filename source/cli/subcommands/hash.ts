import { defineSubcommand } from '../subcommand.js';

export const hash = defineSubcommand({
  name: 'hash',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
