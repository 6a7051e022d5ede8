"""The stages of a job in order, and many jobs from a TOML file. Nothing heavy loads until there is work."""
