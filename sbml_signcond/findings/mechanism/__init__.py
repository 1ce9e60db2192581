"""Which reactions make a switch, and which knock-outs destroy it."""
