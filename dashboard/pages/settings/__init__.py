"""The Settings page: all that a laboratory sets once. `page.SECTIONS` lists the other modules."""
