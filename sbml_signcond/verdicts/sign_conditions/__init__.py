"""The paper's four sign conditions, as tests of a network."""
