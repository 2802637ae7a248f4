import type crypto from 'node:crypto';

export function loadCrypto(): typeof crypto;
