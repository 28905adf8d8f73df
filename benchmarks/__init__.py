"""Speed, as ratios to a baseline measured in the same run, and memory. Run `make bench`."""
