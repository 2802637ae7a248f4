/** What a template can tell other features of its format, and the keys of each kind. Every key takes an expression. */
export const DECLARATION_KINDS = {
  member: {
    needs: ['from', 'to'],
    takes: ['name', 'codec', 'recognise', 'header', 'align', 'padWith', 'refusal', 'repeat'],
  },
  measure: { needs: ['field', 'from', 'to'], takes: ['unpadded', 'decoded', 'limit'] },
  extent: { needs: ['to'], takes: [] },
  end: { needs: ['to'], takes: [] },
  sign: { needs: ['test'], takes: ['afterwards', 'ifEdited'] },
  summary: { needs: ['text'], takes: [] },
  processor: { needs: ['name'], takes: ['space'] },
  mapping: { needs: ['from', 'to', 'address'], takes: ['name', 'code', 'space'] },
  symbol: { needs: ['name', 'address'], takes: ['size', 'space', 'processor', 'through'] },
} as const;

export type DeclarationKind = keyof typeof DECLARATION_KINDS;

/** These also take `let`, and `rows` and `step` to be made many times over. */
export const TABULAR_KINDS: readonly DeclarationKind[] = ['processor', 'mapping', 'symbol'];

export type KeyOf<Kind extends DeclarationKind> = (typeof DECLARATION_KINDS)[Kind]['needs' | 'takes'][number];
