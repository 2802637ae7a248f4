import type * as yaml from 'yaml';

export function loadShippedTexts(): Readonly<Record<string, string>>;
export function loadYaml(): typeof yaml;
