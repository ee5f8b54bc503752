"""The benchmarks of run/benchmark."""
