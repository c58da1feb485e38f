require("./visit")("first");
