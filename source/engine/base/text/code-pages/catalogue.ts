export interface CodePageEntry {
  readonly name: string;
  readonly description: string;
}

/** By family, from a page's name to what it is for. */
const FAMILIES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  ASCII: { ascii: '7 bits' },
  Unicode: {
    'utf-8': 'UTF-8',
    'utf-16le': 'UTF-16, little-endian',
    'utf-16be': 'UTF-16, big-endian',
    'utf-32le': 'UTF-32, little-endian',
    'utf-32be': 'UTF-32, big-endian',
  },
  Windows: {
    cp1250: 'Central European',
    cp1251: 'Cyrillic',
    cp1252: 'Western European',
    cp1253: 'Greek',
    cp1254: 'Turkish',
    cp1255: 'Hebrew',
    cp1256: 'Arabic',
    cp1257: 'Baltic',
    cp1258: 'Vietnamese',
    cp874: 'Thai',
  },
  DOS: {
    cp437: 'United States, with box drawing',
    cp720: 'Arabic',
    cp737: 'Greek',
    cp775: 'Baltic',
    cp850: 'Western European',
    cp852: 'Central European',
    cp855: 'Cyrillic',
    cp857: 'Turkish',
    cp858: 'Western European, with euro',
    cp860: 'Portuguese',
    cp861: 'Icelandic',
    cp862: 'Hebrew',
    cp863: 'Canadian French',
    cp864: 'Arabic (IBM)',
    cp865: 'Nordic',
    cp866: 'Russian Cyrillic',
    cp869: 'Modern Greek',
  },
  'ISO 8859': {
    'iso-8859-1': 'Latin-1, Western European',
    'iso-8859-2': 'Latin-2, Central European',
    'iso-8859-3': 'Latin-3, South European',
    'iso-8859-4': 'Latin-4, North European',
    'iso-8859-5': 'Cyrillic',
    'iso-8859-6': 'Arabic',
    'iso-8859-7': 'Greek',
    'iso-8859-8': 'Hebrew',
    'iso-8859-9': 'Latin-5, Turkish',
    'iso-8859-10': 'Latin-6, Nordic',
    'iso-8859-11': 'Thai',
    'iso-8859-13': 'Latin-7, Baltic',
    'iso-8859-14': 'Latin-8, Celtic',
    'iso-8859-15': 'Latin-9, Western with euro',
    'iso-8859-16': 'Latin-10, South-East European',
  },
  KOI8: {
    'koi8-r': 'Russian Cyrillic',
    'koi8-u': 'Ukrainian Cyrillic',
    'koi8-ru': 'Belarusian Cyrillic',
    'koi8-t': 'Tajik Cyrillic',
  },
  Mac: {
    'mac-roman': 'Western European',
    'mac-centeuro': 'Central European',
    'mac-croatian': 'Croatian',
    'mac-cyrillic': 'Cyrillic',
    'mac-greek': 'Greek',
    'mac-iceland': 'Icelandic',
    'mac-romania': 'Romanian',
    'mac-thai': 'Thai',
    'mac-turkish': 'Turkish',
    'mac-ukraine': 'Ukrainian Cyrillic',
  },
  EBCDIC: { cp037: 'IBM 037, United States and Canada' },
  Japanese: { 'shift-jis': 'Shift-JIS, Windows 932', 'euc-jp': 'EUC-JP' },
  Chinese: { gbk: 'GBK, simplified', gb18030: 'GB 18030', big5: 'Big5, traditional' },
  Korean: { 'euc-kr': 'EUC-KR, Windows 949' },
};

/** The pages on offer. `codePage` knows more names for them, and a few rarer pages. */
export function codePageCatalogue(): CodePageEntry[] {
  return Object.entries(FAMILIES).flatMap(([family, pages]) =>
    Object.entries(pages).map(([name, use]) => ({ name, description: `${family}: ${use}` })),
  );
}

export const codePageNames = (): string[] => codePageCatalogue().map(({ name }) => name);
