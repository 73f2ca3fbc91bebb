"""What acts on a part."""
