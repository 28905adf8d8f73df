"""From users' files to data objects. Every table goes the same way: grid, block, columns (docs/development.md)."""
