import type { Subcommand } from './core/subcommand.js';

/** Each loads only when it is asked for. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  dump: async () => (await import('./subcommands/dump.js')).dump,
  strings: async () => (await import('./subcommands/strings.js')).strings,
  find: async () => (await import('./subcommands/find.js')).find,
  parse: async () => (await import('./subcommands/parse.js')).parse,
  disasm: async () => (await import('./subcommands/disasm.js')).disasm,
  scan: async () => (await import('./subcommands/scan.js')).scan,
  diff: async () => (await import('./subcommands/diff.js')).diff,
  hash: async () => (await import('./subcommands/hash.js')).hash,
  convert: async () => (await import('./subcommands/convert.js')).convert,
  patch: async () => (await import('./subcommands/patch.js')).patch,
};
