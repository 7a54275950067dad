"""Charts and reports: described once, rendered to a notebook, HTML, Word, Excel or a dashboard."""
