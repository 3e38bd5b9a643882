"""Reading typed expressions, ranges and parameter files into parameter sets."""
