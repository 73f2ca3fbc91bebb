"""Tables as people write them, and what each kind of table means."""
