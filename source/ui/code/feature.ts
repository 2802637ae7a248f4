import type { Feature } from '../core/feature.js';

export const codeFeature: Feature = {};
