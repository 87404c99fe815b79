"""Methods that make plans: readable Python that drives the kernels."""
