import { HexinkError } from '../../engine/base/errors.js';
import { contains } from '../../engine/base/range.js';
import { formatOffset, quoted } from '../../engine/base/text/format.js';
import { ambiguous, symbolsNamed, unknownSymbol } from '../../engine/code/find-symbol.js';
import type { Context } from '../core/command.js';
import type { parseMove } from '../core/grammar/expression.js';
import { awaitWhole } from '../storage/await-stream.js';
import { layoutOf } from './program-of.js';
import { processorOf } from './state.js';

const shown = (address: bigint): string =>
  address < 0n ? `-${formatOffset(-address)}` : formatOffset(address);

function goTo({ view, document }: Context, offset: bigint | undefined, what: string): void {
  if (offset === undefined) throw new HexinkError(`${what} has no bytes in the file`);
  if (!contains(document.bounds, offset)) throw new HexinkError(`${what} is outside the range that is open`);
  view.jumpTo(offset);
  view.isAimed = true;
}

export async function goToSymbol(context: Context, name: string): Promise<void> {
  const { editor, view, document, job } = context;
  await awaitWhole(document, job);
  const program = await layoutOf(editor, document, job);
  let found = await symbolsNamed(program.symbols, name, ['', '_'], job);
  // Each slice of a fat file has the name. The processor or the caret may say which is meant.
  const isInCode = program.code.some((mapping) => contains(mapping, view.caret));
  if (found.length > 1 && (isInCode || processorOf(document).chosen)) {
    const from = isInCode ? view.caret : undefined;
    const seen = found.filter(({ address, offset }) => program.offsetOf(address, from) === offset);
    if (seen.length > 0) found = seen;
  }
  const [symbol] = found;
  if (!symbol) throw await unknownSymbol(program.symbols, name, job);
  if (found.length > 1) throw ambiguous(name, found);
  goTo(context, symbol.offset, `${quoted(symbol.name)}, at ${shown(symbol.address)},`);
  if (symbol.name !== name) editor.notify(`Went to ${symbol.name}`);
}

export async function goToAddress(context: Context, move: ReturnType<typeof parseMove>): Promise<void> {
  const { editor, view, document, job } = context;
  await awaitWhole(document, job);
  const program = await layoutOf(editor, document, job);
  const addressAt = (offset: bigint): bigint => {
    const { start, address } = program.stretchAt(offset);
    return address + offset - start;
  };
  const [caret, end] = [addressAt(view.caret), addressAt((program.code.at(-1)?.end ?? 1n) - 1n) + 1n];
  const address = move.expression({ caret, end }) + (move.isRelative ? caret : 0n);
  goTo(context, program.offsetOf(address, view.caret), `the address ${shown(address)}`);
}
