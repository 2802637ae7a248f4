// Changes hand-written JSON by the least that will do. The editing in jsonc-parser lays lines out anew, and parts a
// comment from its line.
import * as jsonc from 'jsonc-parser';

const LINE_BREAK = /\r*\n|\r/;
const COMMENT = String.raw`\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/[^\r\n]*(?![^\r\n])`;
const TRAILING_COMMA = new RegExp(String.raw`^(?:\s|${COMMENT})*,`);
const REST_OF_LINE = new RegExp(String.raw`^(?:[ \t]|${COMMENT})*(?=[\r\n])`);

function objectIn(text: string): jsonc.Node {
  // Files that were joined have a byte-order mark at the start of a line.
  return jsonc.parseTree(text.replace(/(?<=\n)\ufeff/g, ' '), [], { allowTrailingComma: true })!;
}

const splice = (text: string, at: number, removed: number, added: string): string =>
  text.slice(0, at) + added + text.slice(at + removed);

function addMember(text: string, member: string): string {
  const object = objectIn(text);
  const last = object.children!.at(-1);
  const end = last ? last.offset + last.length : object.offset + 1;
  const comma = TRAILING_COMMA.exec(text.slice(end))?.[0] ?? '';
  const after = end + comma.length;
  const newline = LINE_BREAK.exec(text)?.[0] ?? '\n';
  const rest = REST_OF_LINE.exec(text.slice(after))?.[0];
  const indent =
    last && /[\r\n]\ufeff?([ \t]*)[^\r\n]*$/.exec(text.slice(object.offset, last.offset + 1))?.[1];
  const added = member + (comma && ',');
  const extended =
    rest === undefined
      ? splice(text, after, 0, ` ${added}${last ? '' : ' '}`)
      : splice(text, after + rest.length, 0, newline + (indent ?? '  ') + added);
  return last && !comma ? splice(extended, end, 0, ',') : extended;
}

/** Gives `value` to each member of a valid object whose key `isIt`, or else adds `key` after the last. */
export function withMember(
  text: string,
  key: string,
  value: string | number | boolean,
  isIt: (key: string) => boolean,
): string {
  const json = JSON.stringify(value);
  const old = objectIn(text).children!.flatMap(({ children }) =>
    isIt(children![0]!.value as string) ? children![1]! : [],
  );
  if (old.length === 0) return addMember(text, `${JSON.stringify(key)}: ${json}`);
  return old.reduceRight((edited, { offset, length }) => splice(edited, offset, length, json), text);
}
