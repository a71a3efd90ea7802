"""The repricer, which every value and every measure of risk calls, and the model of options under it."""
