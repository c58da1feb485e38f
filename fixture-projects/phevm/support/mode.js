/** The same tests run in both modes. */
module.exports = { STRICT: process.env.STRICT === "true" };
