"""From a system to its normal form: signed sums of terms, as the edges of a network."""
