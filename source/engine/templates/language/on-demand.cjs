// CommonJS, because only `require` can load these both on demand and without waiting.
exports.loadShippedTexts = () => require('#template-texts');
exports.loadYaml = () => require('yaml');
