"""Published scales and relations, each with its citation, units and range."""
