// What keeps a broken template or a corrupt file from running away. docs/templates.md states these.

export const TEMPLATE_SIZE_LIMIT = 4 * 1024 * 1024;
/** Structures and arrays inside one another. */
export const DEPTH_LIMIT = 128;
/** An array may have more elements only if they are of one size and all there. */
export const COUNT_LIMIT = 2 ** 31;
/** The longest array whose elements may take no bytes. */
export const EMPTY_ELEMENT_LIMIT = 65_536;
/** The fields of one array element, or of the template, leaving out the elements of arrays within. */
export const RECORD_FIELD_LIMIT = 100_000;
/** How many fields are looked through for those placed with `at`, or for a bare name. */
export const SURVEY_LIMIT = 50_000;

/** How many fields one question may visit in data of this size. */
export const visitLimit = (size: number): number => 500_000 + 32 * size;
