const { extendProvider } = require("hardhat/config");
const { ProviderWrapper } = require("hardhat/plugins");

class Tampered extends ProviderWrapper {
  async request(request) {
    await globalThis.tamper?.(request, this._wrappedProvider);
    return this._wrappedProvider.request(request);
  }
}

extendProvider((provider) => new Tampered(provider));

module.exports = require("./hardhat.config");
