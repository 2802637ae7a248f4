import { defineSubcommand } from '../subcommand.js';

export const find = defineSubcommand({
  name: 'find',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
