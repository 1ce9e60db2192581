"""What is found in addition to the verdict. Each finding is a folder, and `table` lists them."""
