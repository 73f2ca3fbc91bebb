"""Published cases, solved live and compared with their sources."""
