"""Whether two stable states can share a class, the boundary included."""
