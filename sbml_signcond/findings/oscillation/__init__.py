"""Constants at which a stable steady state gives way to oscillation."""
