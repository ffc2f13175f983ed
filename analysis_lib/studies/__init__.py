"""Studies that work for any job."""
