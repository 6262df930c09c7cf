"""What heads the page when several sources speak of one event."""
