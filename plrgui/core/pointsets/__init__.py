"""What points are: nets, lattice rules, Sobol' and their scrambles."""
