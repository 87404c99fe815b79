"""H1 and Hm, the heuristics of Pureza and Morabito: readable Python that drives the kernels."""
