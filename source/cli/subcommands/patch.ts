import { defineSubcommand } from '../subcommand.js';

export const patch = defineSubcommand({
  name: 'patch',
  summary: 'Not built yet',
  parameters: {},
  run: () => Promise.resolve(2),
});
