// An expression is parsed to a tree (parser.ts), which is compiled to closures (compile.ts). The operators
// (operators.ts) are shared. A dialect adds its own nodes: its literals, names and functions.

/** `Own` is a node that only its dialect understands. */
export type Syntax<Own> =
  | { readonly kind: 'own'; readonly node: Own }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Syntax<Own> }
  | {
      readonly kind: 'binary';
      readonly operator: string;
      readonly left: Syntax<Own>;
      readonly right: Syntax<Own>;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: Syntax<Own>;
      readonly ifTrue: Syntax<Own>;
      readonly ifFalse: Syntax<Own>;
    };

/** A compiled expression. */
export type Evaluate<Scope, Value> = (scope: Scope) => Value;
