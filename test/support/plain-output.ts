// Tests compare what is printed, and a terminal or CI=true would colour it.
process.env.NO_COLOR = "1";
