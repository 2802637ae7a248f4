// Chords are bound by Latin letters, so on another alphabet a chord goes by the place of its key.

/** The keys of a US keyboard, and what the usual layout of each alphabet has there. A space is no letter. */
const PLACES = "qwertyuiop[]asdfghjkl;'zxcvbnm,./`\\";
const LAYOUTS = [
  'йцукенгшщзхъфывапролджэячсмитьбю ё', // Russian
  '        ў  ї і        є           ґ', // What Ukrainian and Belarusian have instead
  ' ςερτυθιοπ  ασδφγηξκλ  ζχψωβνμ', // Greek
  '  קראטוןםפ  שדגכעיחלךף זסבהנמצתץ', // Hebrew
  'ضصثقفغعهخحجدشسيبلاتنمكطئءؤر ىةوزظذ', // Arabic
  'ㅂㅈㄷㄱㅅㅛㅕㅑㅐㅔ  ㅁㄴㅇㄹㅎㅗㅓㅏㅣ  ㅋㅌㅊㅍㅠㅜㅡ', // Korean
  'ๆไำพะัีรนยบลฟหกดเ้่าสวงผปแอิืทมใฝ', // Thai
];

/** Greek and Hebrew have punctuation where Q and W are, and no other key for those two. */
const PUNCTUATION_FOR_LETTERS = [';q', '/q', "'w"];

function isOfAnotherAlphabet(code: number): boolean {
  // Between these lie more Latin letters, punctuation and symbols.
  return code >= 0x370 && (code < 0x1e00 || code >= 0x2c00);
}

/**
 * The character by which a chord on this key is bound. `place` is the key's character on a US keyboard, where
 * the terminal tells it. Latin layouts, such as Dvorak and AZERTY, keep their own.
 */
export function chordCharacter(character: string, place?: string): string {
  if (place && PUNCTUATION_FOR_LETTERS.includes(character + place)) return place;
  if (!isOfAnotherAlphabet(character.codePointAt(0)!)) return character;
  const small = character.toLowerCase();
  const index = LAYOUTS.find((layout) => layout.includes(small))?.indexOf(small);
  const latin = place ?? (index === undefined ? character : PLACES[index]!);
  return small === character ? latin : latin.toUpperCase();
}
