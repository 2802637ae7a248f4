import type { ErrorObject, ValidateFunction } from 'ajv';
import * as jsonc from 'jsonc-parser';
import { HexinkError } from '../errors.js';
import { didYouMean } from '../text/did-you-mean.js';
import { quoted } from '../text/format.js';

export type JsonPath = readonly (string | number)[];

const NESTING_LIMIT = 200;

/** Describes a schema error, in ajv's words where they are plain enough. */
function causeOf({ keyword, params, data, parentSchema, message = 'not valid' }: ErrorObject): string {
  const given = String(data);
  const [example] = (parentSchema?.examples ?? []) as unknown[];
  if (keyword === 'enum')
    return `unknown value "${given}"${didYouMean(given, (params.allowedValues as unknown[]).map(String))}`;
  if (keyword === 'required') return `"${params.missingProperty}" is missing`;
  if (keyword === 'type') return message.replaceAll(',', ' or ');
  if (keyword === 'minLength' && given === '') return 'must not be empty';
  if (keyword === 'pattern' && example)
    return `${quoted(given)} is not valid; write it like ${JSON.stringify(example)}`;
  return message;
}

/** Hand-written JSON (comments and trailing commas allowed) that can say where in it a fault lies. */
export class JsonFile<T> {
  readonly value: T;

  /** Throws "name:line: path: cause" unless the text is JSON that `validate` accepts. Without that it is trusted. */
  constructor(
    readonly name: string,
    private readonly text: string,
    validate: ValidateFunction | undefined,
  ) {
    if (!validate) {
      this.value = JSON.parse(text) as T;
      return;
    }
    this.checkNesting();
    const value = this.parse();
    if (!validate(value)) throw this.schemaError(validate.errors ?? []);
    this.value = value as T;
  }

  /** An error about the value at `path`, for faults that a schema cannot see. */
  errorAt(path: JsonPath, cause: string): HexinkError {
    const root = jsonc.parseTree(this.text, [], { allowTrailingComma: true });
    const offset = (root && jsonc.findNodeAtLocation(root, [...path])?.offset) ?? 0;
    const place = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    return this.errorAtOffset(offset, place ? `${place.replace(/^\./, '')}: ${cause}` : cause);
  }

  private errorAtOffset(offset: number, cause: string): HexinkError {
    return new HexinkError(`${this.name}:${this.text.slice(0, offset).split('\n').length}: ${cause}`);
  }

  private checkNesting(): void {
    let depth = 0;
    for (const { 0: token, index } of this.text.matchAll(/"(?:[^"\\\n]|\\.)*"|\/\/.*|[[\]{}]/g)) {
      if (token === '[' || token === '{') depth++;
      else if (token === ']' || token === '}') depth--;
      if (depth > NESTING_LIMIT) throw this.errorAtOffset(index, `nested more than ${NESTING_LIMIT} deep`);
    }
  }

  private parse(): unknown {
    const errors: jsonc.ParseError[] = [];
    const value: unknown = jsonc.parse(this.text, errors, { allowTrailingComma: true });
    const [error] = errors;
    if (!error) return value;
    const code = jsonc.printParseErrorCode(error.error);
    const cause =
      code === 'InvalidSymbol'
        ? `unexpected ${quoted(this.text.slice(error.offset, error.offset + error.length))}`
        : code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
    throw this.errorAtOffset(
      error.offset,
      `not valid JSON: ${this.text.trim() ? cause : 'the file is empty'}`,
    );
  }

  /** Of the alternatives that failed, the one that got deepest is what the author meant. */
  private schemaError(errors: readonly ErrorObject[]): HexinkError {
    const depth = (error: ErrorObject): number => error.instancePath.split('/').length;
    const error = errors.reduce((best, next) => (depth(next) > depth(best) ? next : best));
    const path = error.instancePath
      .split('/')
      .slice(1)
      .map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll('~1', '/').replaceAll('~0', '~')));
    if (error.keyword === 'additionalProperties') {
      const key = String(error.params.additionalProperty);
      const known = Object.keys((error.parentSchema?.properties ?? {}) as object);
      return this.errorAt([...path, key], `unknown key${didYouMean(key, known)}`);
    }
    return this.errorAt(path, causeOf(error));
  }
}
