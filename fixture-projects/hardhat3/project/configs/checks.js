import assertions from "../../../checks/configured.js";

export default { credible: { assertions } };
