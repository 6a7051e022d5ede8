"""From a source to its intensities, and from intensities back to the source."""
