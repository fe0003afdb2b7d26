"""`python -m fastbta` is the `fastbta` command."""

from fastbta.cli import main

if __name__ == "__main__":
    main()
