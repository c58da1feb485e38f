require("./visit")("second");
