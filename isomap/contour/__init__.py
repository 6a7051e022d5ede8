"""Isoseismal zones and lines, and contours of the motion."""
