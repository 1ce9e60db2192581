"""One model at many sets of values."""
