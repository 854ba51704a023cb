"""The command line: each command parses its options, calls the engine and prints."""
