import { HexinkError } from '../../engine/base/errors.js';
import type { Question } from './frontend.js';

/** A failure that a script gets as one line, and a person as a question in words of its own. */
export class QuestionError extends HexinkError {
  constructor(
    message: string,
    readonly question: Question,
  ) {
    super(message, question.choices);
  }
}

/** `retry` is the command line that replaces the file. */
export function fileExists(path: string, advice: string, retry: string): QuestionError {
  return new QuestionError(`${path} already exists; ${advice}`, {
    title: 'Replace the file',
    message: `${path} already exists. Replace it?`,
    choices: [
      { label: 'Cancel', commands: [] },
      { label: 'Replace', commands: [retry] },
    ],
  });
}
