import type { Subcommand } from '../subcommand.js';

/** Each loads only when it is asked for. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  dump: async () => (await import('./dump.js')).dump,
  strings: async () => (await import('./strings.js')).strings,
  find: async () => (await import('./find.js')).find,
  parse: async () => (await import('./parse.js')).parse,
  diff: async () => (await import('./diff.js')).diff,
  hash: async () => (await import('./hash.js')).hash,
  convert: async () => (await import('./convert.js')).convert,
  patch: async () => (await import('./patch.js')).patch,
};
