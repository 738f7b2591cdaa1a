"""Each chart, described once for screen and print."""
