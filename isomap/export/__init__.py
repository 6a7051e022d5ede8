"""The products of an output folder, a module each. Importing this package loads nothing heavy."""
