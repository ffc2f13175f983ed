"""What several papers share on the host."""
