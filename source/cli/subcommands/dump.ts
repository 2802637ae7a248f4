import { defineSubcommand } from '../subcommand.js';

export const dump = defineSubcommand({
  name: 'dump',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
