#!/usr/bin/env python3
"""The `ptwcweb` command, run from a checkout."""

from ptwcweb.cli import main

if __name__ == "__main__":
    main()
