"""`python -m vitsmon`."""

from vitsmon.cli.main import main

if __name__ == "__main__":
    main()
