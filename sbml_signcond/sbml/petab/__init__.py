"""The values of a PEtab problem's tables, put into its model."""
