"""Covariances, the solver, patches and the lattice. Nothing here knows any seismology."""
