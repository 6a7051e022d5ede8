"""Many earthquakes' finished maps together: the strongest shaking of a region, and the record of a place."""
