// For resolvers that do not read the "exports" of package.json.
module.exports = require("./dist/chai");
