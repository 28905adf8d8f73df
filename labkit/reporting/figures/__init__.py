"""What each chart shows, as the descriptions of render/chart.py."""
