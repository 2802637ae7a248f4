// In overwrite mode, what is done by hand changes the size only after a question. Scripts do not come this way.
import { andThen, tryCatch, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import type { Change } from '../../engine/document/change.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { Invocation } from './command-table.js';
import type { Command } from './command.js';
import { QuestionError } from './question-error.js';

function describe(document: Document, { offset, removed, inserted }: Change): string {
  const [amount, way] = removed > inserted ? [removed - inserted, 'shorter'] : [inserted - removed, 'longer'];
  const moves = offset + removed < document.size;
  const place = formatOffset(document.addresses.toAddress(offset));
  const rest = moves
    ? `, and moves the bytes after ${place}, which breaks a program and most other formats`
    : '';
  return `This makes ${document.name} ${counted(amount, 'byte')} ${way}${rest}.`;
}

/** Nothing was changed. Running `refused` as it is makes the change. */
export class ResizeQuestion extends QuestionError {
  constructor(
    message: string,
    readonly refused: Invocation[],
  ) {
    super(message, { title: 'Change the size?', message, choices: [] });
  }
}

/** The caret was sent past the last byte, or the file is empty or has grown already. Running off the end is none. */
function isAppend({ caret, isAimed, document }: View, { offset }: Change): boolean {
  const { size, store } = document;
  return offset === size && caret === size && (isAimed || size === 0n || size > store.source.size);
}

/** The same invocation, but it throws a `ResizeQuestion` where it would change a size in overwrite mode. */
export function keepingSize(invocation: Invocation): Invocation {
  const { command, args } = invocation;
  if (command.immediate || command.resizes === true || (command.resizes && command.resizes(args))) {
    return invocation;
  }
  const run: Command['run'] = (context): MaybePromise<void> => {
    const { editor, view } = context;
    const documents = view.insertMode ? [] : [...editor.documents];
    for (const document of documents) {
      document.checkResize = (change) => {
        if (document !== view.document || !isAppend(view, change))
          throw new ResizeQuestion(describe(document, change), [invocation]);
      };
    }
    const release = (): void => documents.forEach((document) => (document.checkResize = undefined));
    return tryCatch(
      () => andThen(command.run(context, args), release),
      (error) => {
        release();
        throw error;
      },
    );
  };
  return { ...invocation, command: { ...command, run } };
}
