"""The files built from a forecast. Each builder is a plain function, with no database and no settings."""
