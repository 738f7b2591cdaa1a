"""The whole store as one checked file, by hand or daily, and back."""
