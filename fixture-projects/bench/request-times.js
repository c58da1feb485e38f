// A provider plugin beneath the hook, which notes when each request began and ended.
const { extendProvider } = require("hardhat/config");
const { ProviderWrapper } = require("hardhat/plugins");

const requests = [];

class RequestTimes extends ProviderWrapper {
  async request(request) {
    const times = { method: request.method, start: performance.now() };
    requests.push(times);
    const result = await this._wrappedProvider.request(request);
    times.end = performance.now();
    return result;
  }
}

extendProvider((provider) => new RequestTimes(provider));

module.exports = { requests };
