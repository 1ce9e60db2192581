"""What runs out and what can settle, in a model without positive steady states."""
