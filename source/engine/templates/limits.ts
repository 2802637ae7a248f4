// What keeps a broken template or a corrupt file from running away. docs/template-language.md states these.

const MIB = 1024 * 1024;

/** Of one file, and of all that a template imports together. */
export const TEMPLATE_SIZE_LIMIT = 4 * MIB;
/** The files that one template imports or uses as types, directly or not. */
export const IMPORT_LIMIT = 256;
/** A .ksy file, with its aliases written out. */
export const YAML_NODE_LIMIT = 500_000;
export const YAML_DEPTH_LIMIT = 200;
/** In characters. */
export const KAITAI_EXPRESSION_LIMIT = 10_000;
/** Structures and arrays inside one another. */
export const DEPTH_LIMIT = 128;
/** Instances and elements, each of which waits for the next. */
export const CHAIN_LIMIT = 1_000_000;
/** How often one question may meet the limit of depth before it is given up. */
export const DEAD_END_LIMIT = 100;
/** An array may have more elements only if they are of one size and all there. */
export const COUNT_LIMIT = 2 ** 31;
/** The longest array whose elements may take no bytes. */
export const EMPTY_ELEMENT_LIMIT = 65_536;
/** The fields of one array element, or of the template, leaving out the elements of arrays within. */
export const RECORD_FIELD_LIMIT = 100_000;
/** How many fields are looked through for those placed with `at`, or for a bare name. */
export const SURVEY_LIMIT = 50_000;
/** How many more are looked through in overlays and advisory fields. */
export const DETAIL_SURVEY_LIMIT = 5000;
/** Text or bytes that an expression needs whole. */
export const VALUE_SIZE_LIMIT = 4 * MIB;
/** One decoded stream that fields lie in. */
export const DECODED_STREAM_LIMIT = 256 * MIB;

/** All such streams together, in data of this size. */
export const keptLimit = (size: number): number => 512 * MIB + 32 * size;

/** All that is decoded, if only to measure or to sum it. */
export const decodingLimit = (size: number): number => 1024 * MIB + 4096 * size;

/** How many fields one question may visit. */
export const visitLimit = (size: number, decoded: number): number =>
  500_000 + 32 * size + Math.min(2 * decoded, 4_000_000);

/** The rows of all the declarations of one kind. */
export const rowLimit = (size: number): number => 100_000 + Math.floor(size / 4);
