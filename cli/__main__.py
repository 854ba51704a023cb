"""`python -m trainpath.cli`, for where the `trainpath` script is not on the path."""

from trainpath.cli.main import main

if __name__ == "__main__":
    main()
