"""From sites to a model of the intensity between them."""
