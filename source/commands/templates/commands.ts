import { nameOfFile, ownTemplateFiles } from '../../engine/templates/folder.js';
import shipped from '../../generated/shipped-templates.js';
import { defineCommand, dialogCommand, onScreen, writable, type Command } from '../core/command.js';
import { optional, required, toggle, type ValueKind } from '../core/parameters.js';
import { completePath, OFFSET, pathKind, textKind } from '../core/value-kinds.js';

const applying = (): Promise<typeof import('./applying.js')> => import('./applying.js');
const fields = (): Promise<typeof import('./fields.js')> => import('./fields.js');
const finding = (): Promise<typeof import('./find-field.js')> => import('./find-field.js');

const TEMPLATE: ValueKind<string> = {
  ...pathKind('NAME|FILE'),
  complete: (prefix) => [
    ...ownTemplateFiles().map(nameOfFile),
    ...Object.keys(shipped),
    ...completePath(prefix),
  ],
};

const NAME: ValueKind<string> = { ...TEMPLATE, label: 'NAME' };
const FIELD = textKind('PATH');

export const templatesCommands: readonly Command[] = [
  defineCommand({
    name: 'structure',
    menu: 'Structure',
    summary: 'Show or hide the structure panel, applying the template that recognises the file',
    requires: [onScreen],
    run: async (context) => (await applying()).toggleStructure(context),
  }),
  dialogCommand('structure-dialog', 'Structure', 'Show the tree of fields on the whole screen'),
  dialogCommand('field-dialog', 'Structure', 'Type a new value for the field under the caret', [writable]),
  dialogCommand('template-dialog', 'Structure', 'Load, apply and remove templates'),
  defineCommand({
    name: 'template-apply',
    menu: 'Structure',
    summary: 'Apply a template, at the start unless an offset is given',
    parameters: { template: required(TEMPLATE), offset: optional(OFFSET) },
    run: async (context, { template, offset }) => (await applying()).applyTemplate(context, template, offset),
  }),
  defineCommand({
    name: 'template-apply-current',
    menu: 'Structure',
    summary: 'Apply the template chosen last at the caret, or else the one recognised there',
    run: async (context) => (await applying()).applyAtCaret(context),
  }),
  defineCommand({
    name: 'template-remove',
    menu: 'Structure',
    summary: 'Remove the named template, else the one under the caret, else the latest',
    parameters: { template: optional(NAME), offset: optional(OFFSET) },
    run: async (context, { template, offset }) =>
      (await applying()).removeTemplate(context, template, offset),
  }),
  defineCommand({
    name: 'template-remove-all',
    menu: 'Structure',
    summary: 'Remove every applied template',
    run: async (context) => (await applying()).removeAllTemplates(context),
  }),
  defineCommand({
    name: 'template-load',
    menu: 'Structure',
    summary: 'Add a template file to those on offer, without applying it',
    parameters: { file: required(pathKind('FILE')) },
    run: async (context, { file }) => (await applying()).loadTemplate(context, file),
  }),
  defineCommand({
    name: 'import-path',
    menu: 'Structure',
    summary: 'Look in this folder too for the files that templates import',
    parameters: { folder: required(pathKind('FOLDER')) },
    run: async (context, { folder }) => (await applying()).addImportFolder(context, folder),
  }),
  defineCommand({
    name: 'template-unload',
    menu: 'Structure',
    summary: 'Remove a template everywhere, and stop offering it in this run',
    parameters: { template: required(NAME) },
    run: async (context, { template }) => (await applying()).unloadTemplate(context, template),
  }),
  defineCommand({
    name: 'template-list',
    menu: 'Structure',
    summary: 'List the templates on offer, and where each is applied',
    run: async (context) => (await applying()).listTemplates(context),
  }),
  defineCommand({
    name: 'template-recolor',
    menu: 'Structure',
    summary: 'Give the fields of the applied templates fresh colours',
    parameters: { reset: toggle("Go back to the templates' own colours") },
    run: async (context, { reset }) => (await applying()).recolour(context, reset),
  }),
  defineCommand({
    name: 'field-get',
    menu: 'Structure',
    summary: 'Print the value of a field, or of the one under the caret',
    parameters: {
      path: optional(FIELD),
      raw: toggle('Print the number of an enum or of flags without the names'),
    },
    run: async (context, { path, raw }) => (await fields()).getField(context, path, raw),
  }),
  defineCommand({
    name: 'field-set',
    menu: 'Structure',
    summary: 'Set a field to a number, a name, text, a date or hex bytes',
    parameters: { path: required(FIELD), value: required(textKind('VALUE')) },
    requires: [writable],
    run: async (context, { path, value }) => (await fields()).setField(context, path, value),
  }),
  defineCommand({
    name: 'fix-checksums',
    menu: 'Structure',
    summary: 'Mend every checksum that the template finds wrong',
    requires: [writable],
    run: async (context) => (await import('./fix-checksums.js')).fixChecksums(context),
  }),
  defineCommand({
    name: 'field-select',
    menu: 'Structure',
    summary: 'Select the bytes of a field, or of the one under the caret',
    parameters: { path: optional(FIELD) },
    run: async (context, { path }) => (await fields()).selectField(context, path),
  }),
  defineCommand({
    name: 'field-next',
    menu: 'Structure',
    summary: 'Go to the next field',
    run: async (context) => (await fields()).stepToField(context, 'next'),
  }),
  defineCommand({
    name: 'field-previous',
    menu: 'Structure',
    summary: 'Go to the previous field',
    run: async (context) => (await fields()).stepToField(context, 'previous'),
  }),
  dialogCommand('field-find-dialog', 'Structure', 'Search the tree of fields by name or value'),
  defineCommand({
    name: 'field-find',
    menu: 'Structure',
    summary: 'Select the next field with this text in its name or value',
    parameters: { text: required(textKind('TEXT')), backward: toggle('Search towards the start') },
    run: async (context, { text, backward }) =>
      (await finding()).findInTree(context, backward ? 'backward' : 'forward', text),
  }),
  defineCommand({
    name: 'field-find-next',
    menu: 'Structure',
    summary: 'Select the next field that the last field-find fits',
    run: async (context) => (await finding()).findInTree(context, 'forward'),
  }),
  defineCommand({
    name: 'field-find-previous',
    menu: 'Structure',
    summary: 'Select the previous field that the last field-find fits',
    run: async (context) => (await finding()).findInTree(context, 'backward'),
  }),
  defineCommand({
    name: 'field-follow',
    menu: 'Structure',
    summary: 'Go to where a field, or the one under the caret, points',
    parameters: { path: optional(FIELD) },
    run: async (context, { path }) => (await fields()).followField(context, path),
  }),
  defineCommand({
    name: 'field-back',
    menu: 'Structure',
    summary: 'Go back to the link that was followed last',
    run: async (context) => (await fields()).returnToLink(context),
  }),
];
