"""`python -m fairproof`."""

from fairproof.cli import main

if __name__ == "__main__":
    main()
