"""The paper's algorithms, each a step function from one immutable state to the next."""
