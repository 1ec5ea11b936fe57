"""Graph file formats, one to a module."""
