"""One module for each paper: economics only, on numpy and scipy."""
