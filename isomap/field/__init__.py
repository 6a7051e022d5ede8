"""The field: what every model produces and every product is made from."""
