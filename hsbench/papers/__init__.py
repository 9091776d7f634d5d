"""The five papers: what they print, their protocols, our verdicts, and the pages that show them."""
