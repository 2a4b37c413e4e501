"""Scripts that build, refresh and publish the book. None is part of the library."""
