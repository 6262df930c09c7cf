"""Maps as images, for paper and e-mail."""
