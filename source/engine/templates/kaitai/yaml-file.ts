// A .ksy file as a tree of nodes that know their line and path. Every scalar stays text until its key says what it
// is, so the id `y` is no boolean, `1.0` no integer, and no integer loses digits.
import type { ParsedNode } from 'yaml';
import { HexinkError } from '../../base/errors.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { counted, quoted } from '../../base/text/format.js';
import { isStackOverflow } from '../interruptions.js';
import { loadYaml } from '../language/on-demand.cjs';
import type { TemplateSource } from '../language/sources.js';
import { YAML_DEPTH_LIMIT, YAML_NODE_LIMIT } from '../limits.js';
import { integerIn } from './grammar.js';

interface Content {
  readonly offset: number;
  /** Null where nothing is written. */
  readonly value: string | null | readonly Content[] | ReadonlyMap<string, Content>;
  /** How many nodes it stands for, with its aliases written out, and how deep they go. */
  readonly weight: number;
  readonly height: number;
}

function errorAt({ name, text }: TemplateSource, offset: number, cause: string): HexinkError {
  return new HexinkError(`${name}:${text.slice(0, offset).split('\n').length}: ${cause}`);
}

/** An error that names its place already. */
class PlacedError extends HexinkError {}

const isMap = (value: Content['value']): value is ReadonlyMap<string, Content> => value instanceof Map;

export class YamlNode {
  constructor(
    private readonly source: TemplateSource,
    private readonly content: Content,
    private readonly path: string,
  ) {}

  get isMap(): boolean {
    return isMap(this.content.value);
  }

  get isList(): boolean {
    return Array.isArray(this.content.value);
  }

  get text(): string {
    const { value } = this.content;
    if (typeof value === 'string') return value;
    throw this.error(
      value === null ? 'a value is missing' : `expected one value, not a ${this.isMap ? 'map' : 'list'}`,
    );
  }

  get integer(): bigint {
    const integer = integerIn(this.text);
    if (integer === undefined) throw this.error(`${quoted(this.text)} is not an integer`);
    return integer;
  }

  get flag(): boolean {
    if (!/^(true|false|yes|no|on|off)$/i.test(this.text))
      throw this.error(`${quoted(this.text)} is not true or false`);
    return /^(true|yes|on)$/i.test(this.text);
  }

  get items(): YamlNode[] {
    const { value } = this.content;
    if (value !== null && !this.isList) throw this.error('expected a list');
    return ((value ?? []) as readonly Content[]).map(
      (item, index) => new YamlNode(this.source, item, `${this.path}[${index}]`),
    );
  }

  /** Its items, or itself if it is not a list. */
  get oneOrMore(): YamlNode[] {
    return this.isList || this.content.value === null ? this.items : [this];
  }

  get entries(): [key: string, value: YamlNode][] {
    return Array.from(this.map.keys(), (key) => [key, this.get(key)!]);
  }

  get(key: string): YamlNode | undefined {
    const content = this.map.get(key);
    return content && new YamlNode(this.source, content, this.path ? `${this.path}.${key}` : key);
  }

  need(key: string): YamlNode {
    const found = this.get(key);
    if (!found) throw this.error(`"${key}" is missing`);
    return found;
  }

  oneOf<Word extends string>(words: readonly Word[]): Word {
    if (words.includes(this.text as Word)) return this.text as Word;
    throw this.error(`expected ${words.join(' or ')}, not ${quoted(this.text)}`);
  }

  /** Keys that start with a dash are for other tools. */
  allowOnly(keys: readonly string[]): this {
    const other = [...this.map.keys()].find((key) => !key.startsWith('-') && !keys.includes(key));
    if (other !== undefined) throw this.get(other)!.error(`unknown key${didYouMean(other, keys)}`);
    return this;
  }

  /** "file:line: path: cause". */
  error(cause: string): HexinkError {
    return new PlacedError(
      errorAt(this.source, this.content.offset, this.path ? `${this.path}: ${cause}` : cause).message,
    );
  }

  /** Runs `work`, and blames its failure on this node. */
  within<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (isStackOverflow(error)) throw this.error('it is nested past the limit of the stack');
      throw error instanceof HexinkError && !(error instanceof PlacedError)
        ? this.error(error.message)
        : error;
    }
  }

  private get map(): ReadonlyMap<string, Content> {
    const { value } = this.content;
    if (value !== null && !isMap(value)) throw this.error('expected a map of keys');
    return value ?? new Map();
  }
}

/** Aliases share what they stand for, so one that multiplies costs nothing before it is refused. */
function contentOf(root: ParsedNode | null, source: TemplateSource): Content {
  const yaml = loadYaml();
  const anchors = new Map<string, Content>();
  const tooDeep = (offset: number): HexinkError =>
    errorAt(source, offset, `nested past the limit of ${YAML_DEPTH_LIMIT}`);
  const holding = (offset: number, value: Content['value'], parts: Iterable<Content>): Content => {
    let [weight, height] = [1, 0];
    for (const part of parts) [weight, height] = [weight + part.weight, Math.max(height, part.height + 1)];
    if (weight > YAML_NODE_LIMIT)
      throw errorAt(
        source,
        offset,
        `with its aliases written out it passes the limit of ${counted(YAML_NODE_LIMIT, 'node')}`,
      );
    if (height > YAML_DEPTH_LIMIT) throw tooDeep(offset);
    return { offset, value, weight, height };
  };
  const readMap = (
    pairs: readonly { key: ParsedNode | null; value: ParsedNode | null }[],
    depth: number,
  ): Map<string, Content> => {
    const [own, merged] = [new Map<string, Content>(), new Map<string, Content>()];
    for (const pair of pairs) {
      const { offset, value: written } = read(pair.key, depth);
      const key = Array.isArray(written)
        ? `[${(written as Content[]).map(({ value }) => value as string).join(', ')}]`
        : (written ?? 'null');
      if (typeof key !== 'string') throw errorAt(source, offset, 'a key cannot be a map');
      if (own.has(key)) throw errorAt(source, offset, `the key ${quoted(key)} is there twice`);
      const content = read(pair.value, depth);
      if (key !== '<<') own.set(key, { ...content, offset });
      else
        for (const { value } of Array.isArray(content.value)
          ? (content.value as Content[]).toReversed()
          : [content])
          for (const [name, item] of isMap(value) ? value : []) merged.set(name, item);
    }
    return merged.size > 0 ? new Map([...merged, ...own]) : own;
  };
  const read = (node: ParsedNode | null, depth: number): Content => {
    const offset = node?.range[0] ?? 0;
    if (depth > YAML_DEPTH_LIMIT) throw tooDeep(offset);
    if (yaml.isAlias(node)) {
      const content = anchors.get(node.source);
      if (!content)
        throw errorAt(source, offset, `the alias ${quoted(node.source)} has no whole anchor before it`);
      return content;
    }
    let content: Content;
    if (yaml.isMap(node)) {
      const map = readMap(node.items, depth + 1);
      content = holding(offset, map, map.values());
    } else if (yaml.isSeq(node)) {
      const items = node.items.map((item) => read(item, depth + 1));
      content = holding(offset, items, items);
    } else {
      const text = node?.source ?? '';
      content = holding(offset, text === '' && !node?.type?.startsWith('QUOTE') ? null : text, []);
    }
    if (node?.anchor) anchors.set(node.anchor, content);
    return content;
  };
  return read(root, 0);
}

export function readYaml(source: TemplateSource): YamlNode {
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, logLevel: 'silent' } as const;
  const documents = loadYaml().parseAllDocuments(source.text, options);
  const [document, second] = documents;
  const [error] = document?.errors ?? [];
  if (error?.code === 'RESOURCE_EXHAUSTION')
    throw errorAt(source, error.pos[0], `nested past the limit of ${YAML_DEPTH_LIMIT}`);
  if (error)
    throw errorAt(
      source,
      error.pos[0],
      `not valid YAML: ${error.message.replace(/^./, (first) => first.toLowerCase())}`,
    );
  if (!document) throw errorAt(source, 0, 'the file is empty');
  if (second?.contents && second.contents.range[1] > second.contents.range[0])
    throw errorAt(source, second.range[0], 'a second YAML document starts here');
  return new YamlNode(source, contentOf(document.contents, source), '');
}
