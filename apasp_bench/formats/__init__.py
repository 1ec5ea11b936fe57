"""Graph files. Each format's module has a `read` that gives `Edges`; `files` chooses among them."""
