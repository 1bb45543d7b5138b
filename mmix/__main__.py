"""`python -m mmix` is the `mmix` command."""

from mmix.cli import main

if __name__ == "__main__":
    main()
