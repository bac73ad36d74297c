"""The paper's statements, each stated once."""
