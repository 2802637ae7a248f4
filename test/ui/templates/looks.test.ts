import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { channelsOf } from '../../../source/engine/base/color.js';
import { nearestOf16 } from '../../../source/ui/core/cells/palette.js';
import { standingOut, over, styleId, styleOf, type Style } from '../../../source/ui/core/cells/style.js';
import { BUILT_IN_THEMES } from '../../../source/ui/core/themes/theme.js';
import { inspectorFeature } from '../../../source/ui/inspector/feature.js';
import { templatesFeature } from '../../../source/ui/templates/feature.js';
import { editorOn } from '../../support/editor.js';
import { screenFor } from '../../support/screen.js';
import { until } from '../../support/until.js';

/** xterm's own sixteen. */
const PALETTE =
  '000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff'
    .split(' ')
    .map((digits) => `#${digits}`);
const TERMINALS = { dark: ['#e5e5e5', '#000000'], light: ['#000000', '#ffffff'] };

function coloursOf(style: Style, [ink, paper]: string[], hasSixteen = false): string[] {
  const resolve = (color: string | undefined, usual: string) =>
    !color || color === 'default'
      ? usual
      : color[0] === '#' && !hasSixteen
        ? color
        : PALETTE[nearestOf16(color)];
  const pair = [resolve(style.foreground, ink), resolve(style.background, paper)];
  return style.inverse ? pair.reverse() : pair;
}

/** WCAG's ratio, from 1 to 21. */
function contrast(colours: string[]): number {
  const linear = (value: number) => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);
  const [one, other] = colours.map((color) =>
    channelsOf(color).reduce((sum, value, at) => sum + linear(value) * [0.2126, 0.7152, 0.0722][at], 0.05),
  );
  return Math.max(one, other) / Math.min(one, other);
}

const HIGHLIGHTS = 'zero changed fieldChosen tag bookmark difference insertion selection hit focus'.split(
  ' ',
);

test.each([
  ['default', 'dark'],
  ['default', 'light'],
  ['light', 'light'],
  ['monochrome', 'dark'],
  ['monochrome', 'light'],
] as const)('in the %s theme on a %s terminal, both carets show on every highlight', (name, terminal) => {
  const theme: Record<string, Style> = BUILT_IN_THEMES[name];
  const marks =
    name === 'monochrome' ? [] : PALETTE.map((background) => ({ foreground: '#000000', background }));
  for (const beneath of [...HIGHLIGHTS.map((role) => theme[role]), ...marks, theme.caret]) {
    for (const role of ['caret', 'twin']) {
      for (const hasSixteen of [false, true]) {
        const base = over(styleId(theme.printable), styleId(beneath));
        const [lower, upper] = [styleOf(base), styleOf(standingOut(base, styleId(theme[role])))];
        const [before, after] = [lower, upper].map((style) =>
          coloursOf(style, TERMINALS[terminal], hasSixteen),
        );
        const where = `${role} on ${JSON.stringify(beneath)}`;
        expect(contrast(after), where).toBeGreaterThan(4.5);
        const isMarked = !lower.underline !== !upper.underline || !lower.bold !== !upper.bold;
        expect(before[1] !== after[1] || isMarked, where).toBe(true);
      }
    }
  }
});

async function withStructure(sample: string, width?: number, height?: number) {
  const { editor, run } = await editorOn(readFileSync(`test/samples/templates/${sample}.bin`));
  const { ui, draw } = screenFor(editor, width, height);
  for (const feature of [templatesFeature, inspectorFeature]) feature.start?.(ui);
  await run('structure');
  await until(() => expect(draw().text).toMatch(/Field +Value/));
  return { editor, ui, run, draw };
}

test.each(['png', 'elf', 'zip', 'pe'])(
  'the colours of %s are quiet, and go with the panel',
  async (sample) => {
    const { run, draw } = await withStructure(sample);
    const styles = () => {
      const { style } = draw();
      return [3, 4, 5, 6].flatMap((y) => Array.from({ length: 48 }, (_, x) => style(11 + x, y)));
    };
    await until(() => expect(new Set(styles().map(({ foreground }) => foreground))).toContain('default'));
    for (const style of styles()) {
      expect([style.underline, style.background]).toEqual([undefined, undefined]);
      for (const terminal of Object.values(TERMINALS))
        for (const hasSixteen of [false, true])
          expect(contrast(coloursOf(style, terminal, hasSixteen))).toBeGreaterThan(3.5);
    }
    const coloured = styles();
    await run('structure');
    const hidden = styles();
    await run('template-remove-all');
    expect(hidden).toEqual(styles());
    expect(hidden).not.toEqual(coloured);
  },
);

test('with both panels at 80x24, each shows values, and the common types are among them', async () => {
  const { run, draw } = await withStructure('elf');
  await run('inspector');
  await until(() => expect(draw().text).toContain('Inspector'));
  const { text } = draw();
  for (const label of ['u8', 'i8', 'u16', 'u32', 'i32', 'u64', 'float', 'double'])
    expect(text).toMatch(new RegExp(` ${label} +\\d`));
  expect(text).toMatch(/EI_MAG +7F 45 4C 46/);
});

test.each([80, 130])('at %i columns a long name is whole, and its value shows', async (width) => {
  const { run, draw } = await withStructure('pe', width);
  await run('field-find MajorOperatingSystemVersion');
  await until(() => expect(draw().text).toMatch(/ MajorOperatingSystemVersion {2,}\d/));
});

test('a wrong checksum is reported while it is wrong: after a save too, and not after an undo', async () => {
  const { run, draw, ui } = await withStructure('png');
  const says = (isWrong: boolean) =>
    until(() => {
      ui.message = undefined;
      const { text } = draw();
      expect([text.includes('wrong checksum'), text.includes('! Fix checksums')]).toEqual([isWrong, isWrong]);
    });
  await run('goto 0x13', 'write 7f');
  await says(true);
  await run('fix-checksums');
  await says(false);
  await run('undo');
  await says(true);
  ui.editor.view.document.history.markSaved();
  await says(true);
  await run('undo');
  await until(() => expect(draw().text).not.toContain('wrong checksum'));
});
