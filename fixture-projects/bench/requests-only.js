// A provider plugin that makes the requests of a judged send, and judges nothing.
const { extendProvider } = require("hardhat/config");
const { ProviderWrapper } = require("hardhat/plugins");

class RequestsOnly extends ProviderWrapper {
  async request(request) {
    const wrapped = this._wrappedProvider;
    if (request.method !== "eth_sendTransaction") return wrapped.request(request);
    const ask = (method, ...params) => wrapped.request({ method, params });
    await Promise.all([ask("evm_snapshot"), ask("eth_getBlockByNumber", "pending", true)]);
    const hash = await wrapped.request(request);
    await Promise.all([
      ask("eth_getBlockByNumber", "latest", false),
      ask("eth_getTransactionReceipt", hash),
    ]);
    return hash;
  }
}

extendProvider((provider) => new RequestsOnly(provider));
