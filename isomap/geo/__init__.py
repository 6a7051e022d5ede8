"""The local plane, grids, coastlines and fault geometry."""
