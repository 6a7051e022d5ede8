"""Event folders from the agencies' web services. Nothing else in isomap uses the network."""
