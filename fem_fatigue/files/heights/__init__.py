"""Height maps from text and from instruments."""
