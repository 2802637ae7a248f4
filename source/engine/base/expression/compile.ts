import type { BinaryOperator, Operators } from './operators.js';
import type { Evaluate, Syntax } from './syntax.js';

export type Compile<Own, Scope, Value> = (tree: Syntax<Own>) => Evaluate<Scope, Value>;

/** Turns a tree into closures, so nothing in the text is ever run as code. `compileOwn` serves the dialect's nodes. */
export function compileTree<Own, Scope, Value>(
  root: Syntax<Own>,
  { unary, binary, isTrue }: Operators<Scope, Value>,
  compileOwn: (node: Own, compile: Compile<Own, Scope, Value>) => Evaluate<Scope, Value>,
  /** For a dialect in which what an operator does depends on the types around it. */
  binaryFor?: (tree: Syntax<Own>) => BinaryOperator<Scope, Value> | undefined,
): Evaluate<Scope, Value> {
  const compile: Compile<Own, Scope, Value> = (tree) => {
    switch (tree.kind) {
      case 'own':
        return compileOwn(tree.node, compile);
      case 'unary': {
        const [operate, operand] = [unary[tree.operator]!, compile(tree.operand)];
        return (scope) => operate(operand(scope));
      }
      case 'binary':
        return (binaryFor?.(tree) ?? binary[tree.operator]!)(compile(tree.left), compile(tree.right));
      case 'conditional': {
        const [condition, ifTrue, ifFalse] = [
          compile(tree.condition),
          compile(tree.ifTrue),
          compile(tree.ifFalse),
        ];
        return (scope) => (isTrue(condition(scope)) ? ifTrue(scope) : ifFalse(scope));
      }
    }
  };
  return compile(root);
}
