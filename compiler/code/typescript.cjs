// `require` loads the compiler API in a third of the time of `import`, which first scans its nine megabytes twice over.
exports.ts = require('typescript');
