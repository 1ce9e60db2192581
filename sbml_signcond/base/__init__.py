"""What all parts share: options, sources, files and progress."""
