"""Chart descriptions and PDF reports."""
