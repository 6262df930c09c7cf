"""Response checklists, and the report of who did what when."""
