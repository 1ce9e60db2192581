"""The diagram of two values: curves of folds and of Hopf points, and the regions between them."""
