"""General helpers: errors, limits, files, threads, progress and arithmetic."""
