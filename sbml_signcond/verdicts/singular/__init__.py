"""Almost never a steady state, as the Jacobian is singular at each."""
