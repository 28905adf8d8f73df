"""Finding and integrating the targets' peaks in raw GC-MS runs."""
