"""From the files that people have to one table of sites."""
