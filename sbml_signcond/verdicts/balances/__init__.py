"""The level test and the escape test, which reason on the balances of the fluxes."""
