"""The diagram on pages: their set-up, and the files and printers that take them."""
