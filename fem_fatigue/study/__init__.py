"""Many solutions at once: sweeps, designs and study files."""
