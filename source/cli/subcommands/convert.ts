import { defineSubcommand } from '../subcommand.js';

export const convert = defineSubcommand({
  name: 'convert',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
