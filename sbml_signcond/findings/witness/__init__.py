"""The witness of two steady states, made fit for a modeller."""
