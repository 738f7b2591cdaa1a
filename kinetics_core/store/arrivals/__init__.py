"""Files that have come in, by hand or from the watched folder, and the worklist that holds them."""
