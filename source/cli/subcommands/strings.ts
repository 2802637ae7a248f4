import { defineSubcommand } from '../subcommand.js';

export const strings = defineSubcommand({
  name: 'strings',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
