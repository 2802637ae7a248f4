// CommonJS, because only `require` can load it both on demand and without waiting.
exports.loadPackedCapstone = () => require('#capstone');
