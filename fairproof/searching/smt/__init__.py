"""The counterexample-guided search over all real valuations of a class."""
