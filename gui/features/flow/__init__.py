"""The freight flow: its critical headway, its intensive and economy periods, and its profit."""
