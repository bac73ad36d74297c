"""SMT solvers, spoken to in SMT-LIB 2."""
