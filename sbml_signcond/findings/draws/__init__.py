"""How often the model is bistable, and oscillates, at values drawn from the ranges."""
