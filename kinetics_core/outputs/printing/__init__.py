"""Typesetting that every printed report shares: letterhead, fonts, templates and charts as SVG."""
