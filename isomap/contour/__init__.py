"""Isoseismal zones and lines."""
