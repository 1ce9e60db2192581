"""No steady state, as some weighted sum of the variables can only rise."""
