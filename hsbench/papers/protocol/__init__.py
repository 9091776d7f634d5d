"""What is run to reproduce a paper, and on which copies of its scenes."""
