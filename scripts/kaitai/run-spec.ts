import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseDocument, type Document } from 'yaml';
import { describeError, NegativeAnswer } from '../../source/engine/base/errors.js';
import { TextBuffer } from '../../source/engine/base/io/text-buffer.js';
import { Job } from '../../source/engine/base/job.js';
import { addressesFrom } from '../../source/engine/document/byte-source.js';
import { Rope } from '../../source/engine/document/rope.js';
import { compileTemplate } from '../../source/engine/templates/compile-template.js';
import { areEqual } from '../../source/engine/templates/kaitai/operators.js';
import { Sources } from '../../source/engine/templates/language/sources.js';
import { ByteString, type Value } from '../../source/engine/templates/model/values.js';
import { writeReport } from '../../source/engine/templates/report.js';
import { FieldTree } from '../../source/engine/templates/tree.js';

interface Assertion {
  readonly actual: string;
  readonly expected?: string;
  readonly exception?: unknown;
}

interface Spec {
  readonly id: string;
  readonly data: string;
  readonly imports?: readonly string[];
  readonly asserts?: readonly Assertion[];
  readonly exception?: string | { readonly type: string };
}

interface Outcome {
  readonly verdict: 'passed' | 'refused' | 'failed';
  readonly reason?: string;
}

/** What hexink says where Kaitai's runtimes throw. */
const MESSAGES: readonly (readonly [exception: RegExp, message: RegExp])[] = [
  [/^EndOfStream/, /ends (after|before)|past the end/],
  [/^Validation/, /it should be|is not valid/],
  [/^UndecidedEndianness/, /byte order is unknown/],
];

/** What no reader of the folder's .ksy files alone could do. */
const REFUSALS = /needs code in a host language|cannot find ".*\.ksy"/;

/** As Kaitai's own tests compare floats. */
const TOLERANCE = 1e-6;

function show(value: Value): string {
  if (value instanceof ByteString) return `[${value.head(64).toString('hex')}]`;
  return typeof value === 'object' && value !== null ? 'a structure or a list' : String(value);
}

function agree(actual: Value, expected: Value): boolean {
  if (typeof actual !== 'number' && typeof expected !== 'number') return areEqual(actual, expected);
  return Math.abs(Number(actual) - Number(expected)) <= TOLERANCE * Math.max(1, Math.abs(Number(expected)));
}

/** The format, with both sides of each assertion as further instances. */
function withAssertions(format: Document, { imports = [], asserts = [] }: Spec): string {
  const known = (format.toJS() as { meta?: { imports?: string[] } }).meta?.imports ?? [];
  if (imports.length > 0)
    format.setIn(
      ['meta', 'imports'],
      [...known, ...imports.filter((name) => !known.some((other) => other.endsWith(name)))],
    );
  for (const [index, { actual, expected = 'null' }] of asserts.entries()) {
    format.setIn(['instances', `spec_actual_${index}`], { value: actual });
    if (expected !== 'null') format.setIn(['instances', `spec_expected_${index}`], { value: expected });
  }
  return String(format);
}

async function firstFailure(tree: FieldTree, asserts: readonly Assertion[]): Promise<string | undefined> {
  for (const [index, { actual, exception }] of asserts.entries()) {
    const valueOf = (side: string): Value => tree.root.member(`spec_${side}_${index}`)?.worth ?? null;
    const compare = (): string | undefined => {
      const [found, expected] = [valueOf('actual'), valueOf('expected')];
      if (exception) return `${actual} should fail, and is ${show(found)}`;
      return agree(found, expected) ? undefined : `${actual} is ${show(found)}, not ${show(expected)}`;
    };
    const failure = await tree.evaluate(new Job(), compare).catch((error: unknown) => {
      return exception && error instanceof NegativeAnswer ? undefined : `${actual}: ${describeError(error)}`;
    });
    if (failure) return failure;
  }
  return undefined;
}

/** The first fault that `parse` reports. Kaitai reads no instance unasked, so those of the root can be left out. */
async function firstFault(tree: FieldTree, withInstances: boolean): Promise<string | undefined> {
  const job = new Job();
  const options = { json: true, addresses: addressesFrom(0n) };
  const root = await tree.evaluate(job, () => tree.root);
  if (withInstances) return writeReport(root, options, new TextBuffer(() => {}), job);
  for (let index = 0, field; (field = await tree.evaluate(job, () => root.childInTurn(index))); index++) {
    const fault = await writeReport(field, options, new TextBuffer(() => {}), job);
    if (fault) return fault;
  }
  return root.problem;
}

async function failureOf(
  folder: string,
  importFolders: readonly string[],
  spec: Spec,
): Promise<string | undefined> {
  const path = join(folder, 'formats', `${spec.id}.ksy`);
  const text = readFileSync(path, 'utf8');
  const content = Rope.of(readFileSync(join(folder, 'src', spec.data)));
  const treeOf = (source: string): FieldTree =>
    new FieldTree(
      compileTemplate(
        { name: path, path, text: source },
        new Sources([join(folder, 'formats', 'ks_path'), ...importFolders]),
      ),
      content,
    );
  const exception = typeof spec.exception === 'object' ? spec.exception.type : spec.exception;
  const fault = await firstFault(treeOf(text), exception !== undefined);
  if (exception === undefined)
    return (
      fault ??
      firstFailure(
        treeOf(withAssertions(parseDocument(text, { schema: 'failsafe' }), spec)),
        spec.asserts ?? [],
      )
    );
  const [, message = /./] = MESSAGES.find(([pattern]) => pattern.test(exception)) ?? [];
  return message.test(fault ?? '') ? undefined : `expected ${exception}, and got ${fault ?? 'no fault'}`;
}

export async function runSpec(
  folder: string,
  path: string,
  importFolders: readonly string[],
): Promise<Outcome> {
  try {
    const reason = await failureOf(
      folder,
      importFolders,
      parse(readFileSync(path, 'utf8'), { schema: 'failsafe' }) as Spec,
    );
    return { verdict: reason ? 'failed' : 'passed', reason };
  } catch (error) {
    const reason = describeError(error);
    return { verdict: REFUSALS.test(reason) ? 'refused' : 'failed', reason };
  }
}
