"""What all kernels share: the compiler, the instance as arrays, and random numbers."""
