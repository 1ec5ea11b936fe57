"""The built-in plugins. They are found by entry point, and use only the public names."""
