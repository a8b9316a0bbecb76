"""Send a job to another process, and check that it arrived whole. No lecture depends on how."""
