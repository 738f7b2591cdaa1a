"""Centile curves by GAMLSS: a distribution whose location, scale and shape change smoothly with age."""
