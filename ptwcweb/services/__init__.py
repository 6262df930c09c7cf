"""The processes of a deployment, and the supervisor that runs them all on one machine."""
