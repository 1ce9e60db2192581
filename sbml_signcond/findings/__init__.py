"""What is found beside the verdict. Each finding is a folder, and `table` lists them."""
