"""One working plugin of each kind. `new-plugin` copies one and renames it."""
