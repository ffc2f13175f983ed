"""The debugger. It steps the same compiled processor that runs everything else."""
