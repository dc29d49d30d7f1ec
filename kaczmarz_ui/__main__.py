"""`python -m kaczmarz_ui`, for when the `kaczmarz-lab` command is not on the PATH."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
