"""From the bytes of a cart's export to a Recording."""
