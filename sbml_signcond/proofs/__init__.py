"""What decides, in exact or ball arithmetic: enclosures, inertia, root counts, solver queries."""
