import { defineSubcommand } from '../subcommand.js';

export const parse = defineSubcommand({
  name: 'parse',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
