// CommonJS, because only `require` can load the tables both on demand and without waiting.
exports.loadIconv = () => require('iconv-lite');
