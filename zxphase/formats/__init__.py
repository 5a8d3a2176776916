"""Reading and writing circuits."""
