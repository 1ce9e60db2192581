"""The searches for the balances that refute a formula."""
